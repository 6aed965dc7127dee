// `atomic(fn)` and `atomically(fn)` where `fn` is not a literal, so that the compiler has no body to put a loop in.
import { callee } from "./callee.js";
import { type Callable, mark } from "../marks.js";
import { transact } from "../transaction/attempt.js";

function invoke(fn: Callable, receiver: unknown, args: unknown[]): unknown {
  return Reflect.apply(callee(fn), receiver, args);
}

export function atomically(site: number, fn: Callable): unknown {
  return transact(site, invoke, fn, undefined, []);
}

export function atomic(site: number, fn: Callable): Callable {
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return transact(site, invoke, fn, this, args);
  };
  Object.defineProperties(wrapper, { name: { value: fn.name }, length: { value: fn.length } });
  return mark(wrapper);
}
