// `JSON.stringify` in an async transaction. It also reads whatever a `toJSON`, a getter or the replacer hands it.
import type { Callable } from "../../marks.js";
import { sawContents, sawProperties } from "../../ordinary/reads.js";

/** Shows the built-in only the listed keys of each record, in the list's order, as the list itself would. */
function allowing(list: readonly unknown[]): Callable {
  const isKey = (key: unknown): boolean => ["string", "number"].includes(typeof Object(key).valueOf());
  const keys = [...new Set(sawContents(list).filter(isKey).map(String))];
  // One for each object, so that a cycle is still found.
  const views = new Map<object, object>();
  return (_, value) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    if ([Number, String, Boolean, BigInt].some((type) => value instanceof type)) return value;
    const traps: ProxyHandler<object> = {
      ownKeys: () => keys,
      getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
      get: (_, key) => Reflect.get(sawProperties(value), key),
    };
    if (!views.has(value)) views.set(value, new Proxy({}, traps));
    return views.get(value);
  };
}

/** What to pass in place of the replacer. */
export function probingReplacer(replacer: unknown): Callable {
  const replace = Array.isArray(replacer) ? allowing(replacer) : replacer;
  return function (this: unknown, key, given): unknown {
    const value: unknown = typeof replace === "function" ? replace.call(this, key, given) : given;
    const isView = Array.isArray(replacer) && value !== given;
    return isView ? value : Array.isArray(value) ? sawContents(value) : sawProperties(value);
  };
}
