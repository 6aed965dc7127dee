// Runs a program's cases in order. The first failure ends the process, whose last line of output names the case.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { AtomicError, stats } from "ts-atomic";
import { serve, takeNotes } from "./rival.js";

export const { engine } = stats();
export const hasFastPath = engine.startsWith("htm+");
/** Whether two transactions can be open at once. */
export const isOptimistic = engine !== "lock";

export async function cases(all: Record<string, () => unknown>): Promise<void> {
  if (!isMainThread) return serve();
  for (const [name, run] of Object.entries(all)) {
    console.log(name);
    takeNotes();
    await run();
  }
  console.log("All cases passed");
}

/** Unlike `assert.deepEqual`, it does not narrow the type of a field that another thread goes on to change. */
export function same(actual: unknown, expected: unknown): void {
  assert.deepEqual(actual, expected);
}

export function thrownBy(body: () => unknown): unknown {
  try {
    body();
  } catch (error) {
    return error;
  }
  assert.fail("Nothing was thrown");
}

export function isRefusal(error: unknown, code: string, message: RegExp): true {
  assert.ok(error instanceof AtomicError, `Expected ${code}, not ${String(error)}`);
  assert.equal(error.code, code);
  assert.match(error.message, message);
  return true;
}

/** The commits and aborts of all threads while `body` ran, without the zeros. */
export function counted(body: () => unknown): Record<string, number> {
  const counters = (): Record<string, number> => ({ ...stats().commits, ...stats().aborts });
  const before = counters();
  body();
  const changes = Object.entries(counters()).map(([name, count]) => [name, count - before[name]] as const);
  return Object.fromEntries(changes.filter(([, change]) => change !== 0));
}

/** Where a transaction that meets no trouble commits. */
export const firstPath = hasFastPath ? "htm" : isOptimistic ? "stm" : "serial";
/** Where one commits that is too much for the fast path. */
export const secondPath = isOptimistic ? "stm" : "serial";
