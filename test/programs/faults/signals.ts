// Orders events between threads, outside the heap.
export const enum Signal {
  /** The worker has loaded, and waits for `Go`. */
  Ready,
  Go,
  /** It has reached the point at which it is to die. */
  Trapped,
  Release,
  /** Not a flag: the last count of commits that it has been told of. */
  Acknowledged,
  Count,
}

const PATIENCE_MS = 60_000;

export const makeSignals = (): Int32Array => new Int32Array(new SharedArrayBuffer(4 * Signal.Count));

export function raise(signals: Int32Array, signal: Signal): void {
  Atomics.store(signals, signal, 1);
  Atomics.notify(signals, signal);
}

export const isRaised = (signals: Int32Array, signal: Signal): boolean => Atomics.load(signals, signal) !== 0;

/** Keeps this thread from its event loop, and so from hearing that a worker has ended. */
export function blockUntil(signals: Int32Array, signal: Signal): void {
  if (Atomics.wait(signals, signal, 0, PATIENCE_MS) === "timed-out") throw new Error(`Signal ${signal} never came`);
}

export async function eventually(what: string, holds: () => boolean): Promise<void> {
  for (const deadline = performance.now() + PATIENCE_MS; !holds();) {
    if (performance.now() > deadline) throw new Error(`Waited in vain until ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}

const never = makeSignals();

export const nap = (ms: number): unknown => Atomics.wait(never, 0, 0, ms);
