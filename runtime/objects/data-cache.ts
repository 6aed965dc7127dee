// The frozen copies of plain data that this thread has read. None is dropped in mid-attempt, so within a transaction a
// stored value is always the same object. Between transactions the cache is small, and holds no shared object alive.
import { tx } from "../descriptor.js";
import { bookkeeping, record, whenSettled } from "../transaction/journal.js";
import { DataCopy } from "./data-reader.js";

const enum Kept {
  Copies = 1024,
  /** In cells of the heap. The latest copy stays even if it is larger, or a loop over it would make one at each step. */
  Size = 1 << 17,
}

/** By address, oldest first. All of them are from one epoch. */
const copies = new Map<number, DataCopy>();
/** Those with handles, which last only for the attempt. */
const passing = new Map<number, DataCopy>();
const cache = { epoch: 0, size: 0 };

const isOverfull = (): boolean => copies.size > Kept.Copies || cache.size > Kept.Size;

export function dataAt(address: number): object {
  if (cache.epoch !== tx.epoch) {
    copies.clear();
    passing.clear();
    cache.size = 0;
    cache.epoch = tx.epoch;
  }
  return (copies.get(address) ?? passing.get(address) ?? readAndCache(address)).value;
}

function readAndCache(address: number): DataCopy {
  const copy = new DataCopy(address);
  if (copy.holdsHandles) {
    passing.set(address, copy);
  } else {
    copies.set(address, copy);
    cache.size += copy.size;
  }
  if (copy.holdsHandles || isOverfull()) {
    // With an empty journal, the rollback of a nested transaction would pass for the end of the attempt.
    record(undoNothing, undefined, undefined, undefined);
    whenSettled(trim);
  }
  return copy;
}

const undoNothing = bookkeeping(() => {});

function trim(): void {
  if (passing.size !== 0) passing.clear();
  // An outer transaction that has logged nothing may still have read some of these. The next miss trims them.
  if (tx.depth > 1 || !isOverfull()) return;
  // Down to half, so that most reads need no trimming.
  for (const [address, { size }] of copies) {
    if (copies.size === 1 || (copies.size <= Kept.Copies / 2 && cache.size <= Kept.Size / 2)) return;
    copies.delete(address);
    cache.size -= size;
  }
}
