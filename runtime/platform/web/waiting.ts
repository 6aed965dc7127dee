// A page's thread may not block, some browsers have no `Atomics.waitAsync`, and neither works on memory that is not shared.
import { AtomicError } from "../../errors.js";
import type { Waiting } from "../platform.js";
import { isIsolated } from "./scope.js";
import { children } from "./workers.js";

function tryToBlock(): boolean {
  try {
    return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0) === "not-equal";
  } catch {
    return false;
  }
}

const mayBlock = isIsolated && tryToBlock();

/** A test's fake timers may have stopped the clock. */
const MOST_LOOKS_PER_MS = 100_000;

export function doze(words: Int32Array, index: number, value: number, ms: number): void {
  if (mayBlock) return void Atomics.wait(words, index, value, ms);
  const deadline = performance.now() + ms;
  for (let looks = ms * MOST_LOOKS_PER_MS; looks > 0 && performance.now() < deadline; looks--) {
    if (Atomics.load(words, index) !== value) return;
  }
}

const LONGEST_START_MS = 3000;
const USE_ASYNC =
  "Make the transaction async, which waits without blocking: await atomically(async () => { … }), or an atomic " +
  "block that awaits.";

export function block(words: Int32Array, index: number, value: number, ms: number): void {
  if (!mayBlock) {
    const where = isIsolated ? "a page's main thread, which may not block" : "a thread that no other can wake";
    throw new AtomicError("CANNOT_BLOCK", `retry() was called in a synchronous transaction on ${where}. ${USE_ASYNC}`);
  }
  const starting = [...children].filter((child) => child.isStarting);
  if (starting.length === 0 || ms < LONGEST_START_MS) return void Atomics.wait(words, index, value, ms);
  if (Atomics.wait(words, index, value, LONGEST_START_MS) !== "timed-out") return;
  const stuck = starting.find((child) => child.isStarting);
  if (stuck === undefined) return;
  throw new AtomicError(
    "CANNOT_BLOCK",
    `retry() has blocked the thread that spawned ${stuck.name}, whose worker cannot start until that thread gets back ` +
      `to its event loop. ${USE_ASYNC}`,
  );
}

type WaitAsync = (array: Int32Array, index: number, value: number) => { value: unknown };

const { waitAsync } = Atomics as unknown as { waitAsync?: WaitAsync };
const LONGEST_POLL_MS = 100;

/** What ends each wait that the engine knows nothing of. */
const waits = new Map<() => void, number>();

export function whenNotified(words: Int32Array, index: number, value: number): Promise<unknown> {
  if (isIsolated && waitAsync !== undefined) return Promise.resolve(waitAsync(words, index, value).value);
  return new Promise<void>((resolve) => {
    const since = performance.now();
    const end = (): void => void (waits.delete(end) && resolve());
    const poll = (): void => {
      if (Atomics.load(words, index) !== value) return end();
      if (isIsolated && waits.has(end)) setTimeout(poll, Math.min((performance.now() - since) / 8, LONGEST_POLL_MS));
    };
    waits.set(end, index);
    poll();
  });
}

export function notify(words: Int32Array, index: number): void {
  Atomics.notify(words, index);
  for (const [end, awaited] of waits) if (awaited === index) end();
}

export const keepAliveForThreads: Waiting["keepAliveForThreads"] = () => {};

export function later(ms: number, work: () => void): void {
  setTimeout(work, ms);
}

export const delay = (ms: number): Promise<unknown> => new Promise((resolve) => setTimeout(resolve, ms));
