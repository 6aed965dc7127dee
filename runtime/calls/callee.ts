// The run-time half of the table of calls.
import { active } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";
import { type Callable, isMarked } from "../marks.js";

/** What to call in place of `fn`, with the same receiver and arguments. `place` is the call's source position. */
export function callee(fn: Callable, place?: string): Callable {
  if (typeof fn !== "function" || !active() || isMarked(fn)) return fn;
  throw new AtomicError("UNSAFE_CALL", `${place}: a transaction called ${describe(fn)}`);
}
