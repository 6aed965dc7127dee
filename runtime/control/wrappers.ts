// `atomic(fn)` and `atomically(fn)` where there are options, or no literal for the compiler to put the loop in.
import { callee } from "../calls/callee.js";
import { AtomicError, describe } from "../errors.js";
import { type Callable, mark, markGenerator } from "../marks.js";
import type { TransactionOptions } from "../spellings.js";
import { transact } from "../transaction/attempt.js";
import { withTimeout } from "./retry.js";

type Invoke = (fn: Callable, receiver: unknown, args: unknown[]) => unknown;

const invoke: Invoke = (fn, receiver, args) => Reflect.apply(callee(fn), receiver, args);

function invokerFor(options: TransactionOptions | undefined): Invoke {
  const { timeoutMs, signal, name } = options ?? {};
  if (timeoutMs === undefined && signal === undefined) return invoke;
  if (timeoutMs !== undefined && !(typeof timeoutMs === "number" && timeoutMs >= 0)) {
    throw new AtomicError(
      "BAD_ARGUMENT",
      `timeoutMs is ${describe(timeoutMs)}. Give a number of milliseconds, 0 or more.`,
    );
  }
  return (fn, receiver, args) => {
    signal?.throwIfAborted();
    return withTimeout(timeoutMs ?? Infinity, name ?? fn.name, () => invoke(fn, receiver, args));
  };
}

export function atomically(site: number, fn: Callable, options?: TransactionOptions): unknown {
  return transact(site, invokerFor(options), fn, undefined, []);
}

export function atomic(site: number, fn: Callable, options?: TransactionOptions): Callable {
  const invoker = invokerFor(options);
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return transact(site, invoker, fn, this, args);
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
export const atomicMethod = (site: number, options?: TransactionOptions): Decorator =>
  decorating((fn) => atomic(site, fn, options));

export const markMethod: Decorator = decorating((fn) =>
  Object.hasOwn(fn, "prototype") ? markGenerator(fn) : mark(fn),
);
