// `atomic(fn)` and `atomically(fn)` where `fn` is not a literal, so that the compiler has no body to put a loop in.
import { callee } from "./callee.js";
import { type Callable, mark, markGenerator } from "../marks.js";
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

type Decorator = (target: unknown, context: unknown, descriptor?: PropertyDescriptor) => unknown;

/** A decorator for methods and accessors that works under `experimentalDecorators` too, where it gets a descriptor. */
const decorating =
  (change: (fn: Callable) => Callable): Decorator =>
  (target, _context, descriptor) => {
    if (descriptor === undefined) return change(target as Callable);
    const parts = Object.entries(descriptor) as [string, unknown][];
    return Object.fromEntries(
      parts.map(([key, part]) => [key, typeof part === "function" ? change(part as Callable) : part]),
    );
  };

/** `@atomic` with options, or over another decorator. */
export const atomicMethod = (site: number): Decorator => decorating((fn) => atomic(site, fn));

export const markMethod: Decorator = decorating((fn) =>
  Object.hasOwn(fn, "prototype") ? markGenerator(fn) : mark(fn),
);
