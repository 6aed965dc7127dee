import { callee } from "./calls/callee.js";
import { mark } from "./marks.js";
import { AtomicError, describe } from "./errors.js";
import { readField } from "./objects/fields.js";
import { addRoot, findRoot, rootField } from "./objects/roots.js";
import { INTERNAL_SITE, transact } from "./transaction/attempt.js";

function findOrCreate(name: string, create: () => unknown): unknown {
  const key = `root ${name}`;
  const field = rootField(name, `root(${JSON.stringify(name)})`);
  return readField(findRoot(key) || addRoot(key, field, callee(create, field.label)()), field);
}

/** The heap's one value of that name; the first thread to ask makes it, in a transaction. */
export function root<T>(name: string, create: () => T): T {
  if (typeof name !== "string" || typeof create !== "function") {
    throw new AtomicError(
      "BAD_ARGUMENT",
      `root() takes a name and a function that makes the value, not ${describe(name)} and ${describe(create)}.`,
    );
  }
  return transact(INTERNAL_SITE, findOrCreate, name, create, undefined) as T;
}

mark(root);
