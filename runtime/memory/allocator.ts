// Each thread bumps a pointer through a run of free cells that it owns, so allocation needs no barrier and no lock.
import { Flag, tx } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { UNDEFINED_CELL } from "./bus.js";
import { cells, words } from "./heap.js";
import { Cell, Counter, Header, type Kind, Limit, Word } from "./layout.js";
import { count } from "./slots.js";

const NOWHERE = 0x3fffffff;

export const nursery = {
  top: 0,
  end: 0,
  /**
   * Cells from here to `top` are private to the innermost scope. The bound moves up at every edge of a scope, so a cell
   * that has once gone through an engine is never taken for private again.
   */
  privateFrom: NOWHERE,
};

/** The start and end of each stretch that this attempt has filled, but for the one from `privateFrom`. */
const stretches: number[] = [];

export const isPrivate = (at: number): boolean => at >= nursery.privateFrom && at < nursery.top;

/** Ends the current stretch, and returns a mark for `allocatedSince`. */
export function allocationMark(): number {
  if (nursery.privateFrom !== NOWHERE) {
    stretches.push(nursery.privateFrom, nursery.top);
    nursery.privateFrom = NOWHERE;
  }
  return stretches.length;
}

export function allocatedSince(mark: number): (at: number) => boolean {
  const end = allocationMark();
  return (at) => {
    for (let i = mark; i < end; i += 2) if (at >= stretches[i] && at < stretches[i + 1]) return true;
    return false;
  };
}

export function forgetAllocations(): void {
  nursery.privateFrom = NOWHERE;
  if (stretches.length !== 0) stretches.length = 0;
}

function refill(size: number): void {
  const wanted = Math.ceil(size / Limit.CellsPerBlock);
  for (;;) {
    const used = Atomics.load(words, Word.BlocksInUse);
    if (used + wanted > words[Word.BlockLimit]) throw heapFull(size);
    if (Atomics.compareExchange(words, Word.BlocksInUse, used, used + wanted) !== used) continue;
    allocationMark();
    nursery.top = Cell.FirstBlock + used * Limit.CellsPerBlock;
    nursery.end = nursery.top + wanted * Limit.CellsPerBlock;
    return;
  }
}

function heapFull(size: number): AtomicError {
  const megabytes = (words[Word.BlockLimit] * Limit.CellsPerBlock * 8) / 2 ** 20;
  return new AtomicError(
    "HEAP_FULL",
    `The shared heap of ${megabytes} MB has no room for ${size * 8} more bytes. ` +
      "Raise it with configure({ heapMegabytes }) or TS_ATOMIC_HEAP_MB.",
  );
}

/** An object of `size` cells, header included, whose contents are arbitrary. Only inside a transaction. */
export function allocateRaw(kind: Kind | number, size: number): number {
  if (nursery.top + size > nursery.end) refill(size);
  const address = nursery.top;
  nursery.top += size;
  if (nursery.privateFrom === NOWHERE) {
    nursery.privateFrom = address;
    tx.flags |= Flag.Allocated;
    tx.touched = true;
  }
  words[address * 2 + Header.Kind] = kind;
  words[address * 2 + Header.Size] = size;
  count(Counter.CellsAllocated, size);
  return address;
}

/** An object whose cells all hold `undefined`. */
export function allocate(kind: Kind | number, size: number): number {
  const address = allocateRaw(kind, size);
  for (let at = address + 1; at < address + size; at++) cells[at] = UNDEFINED_CELL;
  return address;
}

export const kindOf = (address: number): number => words[address * 2 + Header.Kind];
export const sizeOf = (address: number): number => words[address * 2 + Header.Size];
