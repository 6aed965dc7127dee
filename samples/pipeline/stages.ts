import { atomic, AtomicError, orElse, type SharedQueue } from "ts-atomic";

export interface Job {
  readonly kind: "urgent" | "routine";
  readonly number: number;
}

/** `put` waits while the queue is full, so a producer never gets far ahead. */
export function produce(queue: SharedQueue<Job>, kind: Job["kind"], count: number): void {
  for (let number = 1; number <= count; number++) queue.put({ kind, number });
}

/** Moves one job from whichever queue has one. While the output is full, the job stays where it was. */
const moveOne = atomic(
  (urgent: SharedQueue<Job>, routine: SharedQueue<Job>, output: SharedQueue<Job>) => {
    const job = orElse(
      () => urgent.take(),
      () => routine.take(),
    );
    output.put(job);
  },
  { timeoutMs: 50 },
);

/** Merges until it has been idle for a while with nothing more expected. Returns how often it was idle. */
export function merge(
  urgent: SharedQueue<Job>,
  routine: SharedQueue<Job>,
  output: SharedQueue<Job>,
  expected: number,
): number {
  for (let moved = 0, timeouts = 0; ;) {
    try {
      moveOne(urgent, routine, output);
      moved++;
    } catch (error) {
      if (!(error instanceof AtomicError && error.code === "TIMEOUT")) throw error;
      timeouts++;
      if (moved === expected) return timeouts;
    }
  }
}
