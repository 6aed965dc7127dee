import { AtomicError, describe } from "../errors.js";
import type { Callable } from "../marks.js";
import { builtInCallback } from "./checks.js";
import { unchecked } from "./unchecked.js";

/** Vouches for `fn`: transactions call it as it is, unchecked, perhaps more than once. */
export function pure<F extends (...args: never[]) => unknown>(fn: F): F {
  if (typeof fn !== "function") throw new AtomicError("BAD_ARGUMENT", `pure() takes a function, not ${describe(fn)}.`);
  const vouched = unchecked(fn as unknown as Callable, builtInCallback);
  return Object.defineProperties(vouched, { name: { value: fn.name }, length: { value: fn.length } }) as unknown as F;
}
