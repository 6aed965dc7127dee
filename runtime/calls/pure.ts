import { tx } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";
import { type Callable, mark } from "../marks.js";
import { leaveInstrumentedCode } from "../transaction/progress.js";

/** Calls a function with checks and undo logs off. Shared objects that it touches still join the transaction. */
export function callUnchecked(fn: Callable, receiver: unknown, args: unknown[], newTarget?: Callable): unknown {
  const outer = tx.uncheckedDepth;
  if (tx.depth !== 0) leaveInstrumentedCode();
  tx.uncheckedDepth = tx.depth;
  try {
    return newTarget === undefined ? Reflect.apply(fn, receiver, args) : Reflect.construct(fn, args, newTarget);
  } finally {
    tx.uncheckedDepth = outer;
  }
}

/** Vouches for `fn`: transactions call it as it is, unchecked, perhaps more than once. */
export function pure<F extends (...args: never[]) => unknown>(fn: F): F {
  if (typeof fn !== "function") throw new AtomicError("BAD_ARGUMENT", `pure() takes a function, not ${describe(fn)}.`);
  const target = fn as unknown as Callable;
  const vouched = function (this: unknown, ...args: unknown[]): unknown {
    return callUnchecked(target, this, args, new.target && target);
  };
  Object.defineProperties(vouched, { name: { value: fn.name }, length: { value: fn.length } });
  return mark(vouched) as unknown as F;
}
