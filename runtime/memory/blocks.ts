// The heap is cut into blocks. A thread allocates only in blocks that it owns, and the collector hands out no owned
// block. So it need not wait for the attempts that it dooms, which may go on writing to what they have allocated.
import { words } from "./heap.js";
import { Block, Cell, Header, Limit, Word } from "./layout.js";
import { ownIndex, raiseTo } from "./slots.js";

const OWNED = Block.FirstOwner + ownIndex;

export const startOf = (block: number): number => Cell.FirstBlock + block * Limit.CellsPerBlock;
export const blockOf = (address: number): number => ((address - Cell.FirstBlock) / Limit.CellsPerBlock) | 0;
export const isOwned = (block: number): boolean => words[Word.BlockStates + block] === OWNED;
export const blocksInUse = (): number => Atomics.load(words, Word.BlocksInUse);

/** Since the last collection, this thread has found no block to be had below these. */
const searched = { forAny: 0, forFree: 0 };

export function searchAfresh(): void {
  searched.forAny = searched.forFree = 0;
}

function claim(block: number, state: Block): boolean {
  if (words[Word.BlockStates + block] !== state) return false;
  raiseTo(Word.BlocksInUse, block + 1);
  return Atomics.compareExchange(words, Word.BlockStates + block, state, OWNED) === state;
}

/** Its mark bits do not show what has been allocated in it since they were set, so it waits for the next collection. */
export function releaseBlock(block: number): void {
  Atomics.store(words, Word.BlockStates + block, Block.Full);
}

/** The lowest block with any room, which keeps long stretches free further up. Gives -1 if there is none. */
export function claimAny(): number {
  while (searched.forAny < words[Word.BlockLimit]) {
    const block = searched.forAny++;
    if (claim(block, Block.Free) || claim(block, Block.Partial)) return block;
  }
  return -1;
}

/** The first of some free blocks in a row, or -1. */
export function claimFree(count: number): number {
  const limit = words[Word.BlockLimit];
  const isFree = (block: number): boolean => words[Word.BlockStates + block] === Block.Free;
  while (searched.forFree < limit && !isFree(searched.forFree)) searched.forFree++;
  for (let first = searched.forFree, end = first; end < limit;) {
    if (!isFree(end++)) first = end;
    if (end - first < count) continue;
    let claimed = first;
    while (claimed < end && claim(claimed, Block.Free)) claimed++;
    if (claimed === end) return first;
    while (first < claimed) Atomics.store(words, Word.BlockStates + first++, Block.Free);
    end = first = claimed + 1;
  }
  return -1;
}

/** The first marked cell from one up to a bound, or else the bound. */
function nextMarked(from: number, bound: number): number {
  for (let bit = from - Cell.FirstBlock; bit + Cell.FirstBlock < bound; bit = (bit | 31) + 1) {
    const later = words[Word.MarkBits + (bit >> 5)] >>> (bit & 31);
    if (later !== 0) return Math.min(Cell.FirstBlock + bit + 31 - Math.clz32(later & -later), bound);
  }
  return bound;
}

export const hole = { start: 0, end: 0 };

/** Finds the next gap of some size between live objects. It is good only if no collection has begun meanwhile. */
export function findHole(from: number, bound: number, size: number): boolean {
  // Every mark is looked at, since a stale pin can have put one inside another object or ahead of one.
  for (let start = from, mark = from; start + size <= bound; mark++) {
    mark = nextMarked(mark, bound);
    if (mark - start >= size) {
      hole.start = start;
      hole.end = mark;
      return true;
    }
    if (mark === bound) break;
    start = Math.max(start, mark + words[mark * 2 + Header.Size]);
  }
  return false;
}
