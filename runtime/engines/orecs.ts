// TL2's ownership records, and what a writer in place owes to TL2 transactions in other threads.
import { words } from "../memory/heap.js";
import { Limit, Orec, Word } from "../memory/layout.js";
import { fence } from "../memory/ordering.js";
import { slotsInUse } from "../memory/slots.js";

/** Set when the process runs TL2. */
export const orecs = { inUse: false };

export const orecOf = (at: number): number => Word.Orecs + (at & (Limit.Orecs - 1)) * Orec.Size;

/** Tells TL2 readers that a cell changes at `time`. Comes before the store, which they might otherwise accept. */
export function stamp(at: number, time: number): void {
  words[orecOf(at) + Orec.Version] = time;
  fence();
}

/** TL2 writes back after it has advanced the clock, so an even clock alone does not mean that memory is at rest. */
export function anyCommitting(): boolean {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    if (Atomics.load(words, Word.Committing + index) !== 0) return true; // when clear, acquires that write-back
  }
  return false;
}
