// Each thread bumps a pointer through a run of free cells that it owns, so allocation needs no barrier and no lock.
import { Cause, Flag, restart, tx } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { blockOf, claimAny, claimFree, findHole, hole, isOwned, releaseBlock, startOf } from "./blocks.js";
import { UNDEFINED_CELL } from "./bus.js";
import { cells, words } from "./heap.js";
import { Cell, Counter, Header, type Kind, Limit, Word } from "./layout.js";
import { confirmEpoch } from "./recycling.js";
import { count, ownIndex, total } from "./slots.js";

/** A larger object takes a free block if there is one, since looking for a gap would pass over many small ones. */
const SMALL = 32;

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

/** Whether this attempt made the object. It may say yes to an older one close by. */
export const mayBeNew = (address: number): boolean =>
  isPrivate(address) || (stretches.length !== 0 && isOwned(blockOf(address)));

/** Ends the current stretch, and returns a mark for `allocatedSince`. */
export function allocationMark(): number {
  if (nursery.privateFrom !== NOWHERE) {
    stretches.push(nursery.privateFrom, nursery.top);
    nursery.privateFrom = NOWHERE;
  }
  return stretches.length;
}

/** What the attempt has allocated so far may be known to other threads, and is no longer its own. */
export function disownAllocations(): void {
  stretches.fill(0, 0, allocationMark());
}

export function allocatedSince(mark: number): (at: number) => boolean {
  const end = allocationMark();
  return (at) => {
    for (let i = mark; i < end; i += 2) if (at >= stretches[i] && at < stretches[i + 1]) return true;
    return false;
  };
}

/** The block that the nursery is in, or -1. */
let current = -1;
/** The other blocks that this attempt has allocated in. */
const filled: number[] = [];

export function forgetAllocations(): void {
  nursery.privateFrom = NOWHERE;
  if (stretches.length !== 0) stretches.length = 0;
  while (filled.length !== 0) releaseBlock(filled.pop() as number);
}

/** Between attempts. */
export function leaveNursery(): void {
  moveTo(-1);
  forgetAllocations();
}

function moveTo(block: number): void {
  // Any call can overflow the stack, so none comes between the steps of the change.
  const start = block < 0 ? 0 : startOf(block);
  if (current >= 0) filled.push(current);
  current = block;
  nursery.top = nursery.end = start;
}

export const cellsInUse = (): number => total(Counter.CellsAllocated) - cells[Cell.Reclaimed];

function takeFreeBlocks(size: number): boolean {
  const count = Math.ceil(size / Limit.CellsPerBlock);
  const first = claimFree(count);
  if (first < 0) return false;
  // What is larger than a block shares none, so that no block begins in the middle of an object and has gaps too.
  moveTo(count === 1 ? first : -1);
  for (let block = first; count > 1 && block < first + count; block++) filled.push(block);
  hole.start = startOf(first);
  hole.end = hole.start + Math.max(size, Limit.CellsPerBlock);
  return true;
}

export function isReservedForAnother(): boolean {
  const claimant = Atomics.load(words, Word.RoomClaimant);
  return claimant !== 0 && claimant !== ownIndex + 1;
}

function findRoom(size: number): boolean {
  const isInCurrent = (): boolean => current >= 0 && findHole(nursery.end, startOf(current + 1), size);
  if (isInCurrent()) return true;
  // An attempt that cannot restart is not turned away. It holds the lock, which the claimant is waiting for.
  if (isReservedForAnother() && !(tx.flags & Flag.LastChance) && tx.certain === 0) return false;
  if (cellsInUse() + size > cells[Cell.CollectAt]) tx.flags |= Flag.NeedsUpkeep;
  if (size > SMALL && takeFreeBlocks(size)) return true;
  for (let block; size <= Limit.CellsPerBlock && (block = claimAny()) >= 0;) {
    moveTo(block);
    if (isInCurrent()) return true;
  }
  return false;
}

function refill(size: number): void {
  allocationMark();
  tx.flags |= Flag.Allocated;
  const found = findRoom(size);
  // The mark bits may have been changing.
  confirmEpoch();
  if (!found) {
    if (tx.flags & Flag.LastChance) throw heapFull(size);
    restart(tx.flags & Flag.Collected ? Cause.StillNeedsRoom : Cause.NeedsRoom);
  }
  nursery.top = hole.start;
  nursery.end = hole.end;
}

function heapFull(size: number): AtomicError {
  const megabytes = (words[Word.BlockLimit] * Limit.CellsPerBlock * 8) / 2 ** 20;
  return new AtomicError(
    "HEAP_FULL",
    `The shared heap of ${megabytes} MB has no room for ${size * 8} more bytes, ` +
      (tx.flags & Flag.Collected ? "even after a collection. " : "and an irrevocable transaction cannot collect it. ") +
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
