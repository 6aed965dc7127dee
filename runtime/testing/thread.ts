// How a scenario names its threads.
import { AtomicError, describe } from "../errors.js";
import { MOST_THREADS } from "./scheduler/schedule.js";

/** A call that is yet to be made, on a thread of its own. */
export interface ThreadCall<R = unknown> {
  readonly fn: (...args: never[]) => R | PromiseLike<R>;
  readonly args: readonly unknown[];
}

/** Runs threads side by side in one schedule, and resolves to what each returned. */
export type Run = <Calls extends readonly ThreadCall[]>(
  ...threads: Calls
) => Promise<{ -readonly [I in keyof Calls]: Calls[I] extends ThreadCall<infer R> ? R : never }>;

/** Takes what `spawn` takes: an exported top-level function and its arguments. Shared objects pass by reference. */
export function thread<A extends unknown[], R>(fn: (...args: A) => R, ...args: A): ThreadCall<Awaited<R>> {
  if (typeof fn === "function") return { fn: fn as unknown as () => Awaited<R>, args };
  throw new AtomicError(
    "BAD_ARGUMENT",
    `thread() was given ${describe(fn)}. Pass a function and then its arguments: thread(withdraw, account, 80).`,
  );
}

const isCall = (value: unknown): boolean => typeof (value as Partial<ThreadCall> | undefined)?.fn === "function";

export function checkCalls(calls: readonly unknown[]): void {
  const wrong = calls.findIndex((call) => !isCall(call));
  if (wrong >= 0) {
    throw new AtomicError(
      "BAD_ARGUMENT",
      `run() was given ${describe(calls[wrong])}. Make each argument with thread(): run(thread(f, x), thread(g, x)).`,
    );
  }
  if (calls.length >= 2 && calls.length <= MOST_THREADS) return;
  throw new AtomicError("BAD_ARGUMENT", `run() takes 2 to ${MOST_THREADS} threads, and was given ${calls.length}.`);
}
