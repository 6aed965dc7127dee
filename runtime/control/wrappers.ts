// `atomic(fn)` and `atomically(fn)` where there are options, or no literal for the compiler to put the loop in.
import { requireBranching } from "../async/frames.js";
import { callee } from "../calls/callee.js";
import { active } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";
import { type Callable, isMarkedAsync, mark, markAny, markAsync } from "../marks.js";
import type { TransactionOptions } from "../spellings.js";
import { transact } from "../transaction/attempt.js";
import { requireFunction } from "./arguments.js";
import { calling, transactAsync } from "./async-wrappers.js";
import { limitWait, withTimeout } from "./retry.js";

type Invoke = (fn: Callable, receiver: unknown, args: unknown[]) => unknown;

const invoke: Invoke = (fn, receiver, args) => Reflect.apply(callee(fn), receiver, args);

function checkOptions({ timeoutMs }: TransactionOptions): void {
  if (timeoutMs === undefined || (typeof timeoutMs === "number" && timeoutMs >= 0)) return;
  throw new AtomicError(
    "BAD_ARGUMENT",
    `timeoutMs is ${describe(timeoutMs)}. Give a number of milliseconds, 0 or more.`,
  );
}

/** What runs a function as a transaction. */
export type Runner = (receiver: unknown, args: unknown[]) => unknown;

export function runner(site: number, fn: Callable, options: TransactionOptions = {}): Runner {
  checkOptions(options);
  const { timeoutMs, signal, name = fn.name } = options;
  if (isMarkedAsync(fn)) {
    const onRetry = timeoutMs === undefined ? undefined : () => limitWait(timeoutMs, name);
    return (receiver, args) => {
      if (active()) requireBranching("began an async transaction", undefined);
      return transactAsync(site, { name, signal, call: calling(fn, receiver, args), onRetry });
    };
  }
  const bounded: Invoke = (fn, receiver, args) => {
    signal?.throwIfAborted();
    return withTimeout(timeoutMs ?? Infinity, name, () => invoke(fn, receiver, args));
  };
  const invoker = timeoutMs === undefined && signal === undefined ? invoke : bounded;
  return (receiver, args) => transact(site, invoker, fn, receiver, args);
}

export function atomically(site: number, fn: Callable, options?: TransactionOptions): unknown {
  requireFunction(fn, "atomically");
  return runner(site, fn, options)(undefined, []);
}

export function atomic(site: number, fn: Callable, options?: TransactionOptions): Callable {
  requireFunction(fn, "atomic");
  return standingFor(fn, runner(site, fn, options));
}

export function standingFor(fn: Callable, run: Runner): Callable {
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return run(this, args);
  };
  Object.defineProperties(wrapper, { name: { value: fn.name }, length: { value: fn.length } });
  return isMarkedAsync(fn) ? markAsync(wrapper) : mark(wrapper);
}

export type Decorator = (target: unknown, context: unknown, descriptor?: PropertyDescriptor) => unknown;

/** A decorator for methods and accessors that works under `experimentalDecorators` too, where it gets a descriptor. */
export const decorating =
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

export const markMethod: Decorator = decorating(markAny);
