// Finds a cell that refers to a collection. The heap has no references back, so this walks it from its roots, within a
// budget that grows with the time.
import { kindOf, sizeOf } from "../memory/allocator.js";
import { words } from "../memory/heap.js";
import { Cell, Kind, Word } from "../memory/layout.js";
import { pagesInUse, pageStart } from "../memory/pins.js";
import { now } from "./clock.js";
import { ownClassAt, referenceIn } from "./objects.js";

// In cells.
const LONGEST_WALK = 1 << 18;
const STRIDE = 256;
const FIRST_BUDGET = 4 * LONGEST_WALK;
const BUDGET_PER_MS = 200;

const startedAt = now();
const state = { spent: 0, epoch: -1 };
/** By collection. It is 0 for one that a walk did not find. */
const holders = new Map<number, number>();

/** Cells that have yet to be looked at. */
type Range = readonly [from: number, to: number];

class Walk {
  cells = 0;
  readonly #seen = new Set<number>();
  /** Longer ones go to the back again and again, or one large table would use up the walk. */
  readonly #ranges: Range[] = [[Cell.Roots, Cell.RootsEnd]];

  run(): void {
    for (let pin = pageStart(0), end = pageStart(pagesInUse()); pin < end && this.cells++ < LONGEST_WALK / 8; pin++) {
      if (words[pin] >= Cell.FirstBlock) this.#add(words[pin]);
    }
    for (const [from, to] of this.#ranges) {
      if (this.cells >= LONGEST_WALK) return;
      this.#scan(from, Math.min(to, from + STRIDE));
      if (to > from + STRIDE) this.#ranges.push([from + STRIDE, to]);
    }
  }

  #add(address: number): void {
    if (kindOf(address) < Kind.FirstWithValues || this.#seen.has(address)) return;
    this.#seen.add(address);
    this.#ranges.push([address + 1, address + sizeOf(address)]);
  }

  #scan(from: number, to: number): void {
    for (let at = from; at < to; at++, this.cells++) {
      const address = referenceIn(at);
      if (address === 0) continue;
      if (ownClassAt(address) !== undefined && !holders.get(address)) holders.set(address, at);
      this.#add(address);
    }
  }
}

function forgetIfCollected(): void {
  if (state.epoch !== words[Word.Epoch]) holders.clear();
  state.epoch = words[Word.Epoch];
}

/** For a reference that an attempt has followed, which spares a walk. */
export function noteHolder(address: number, cell: number): void {
  forgetIfCollected();
  holders.set(address, cell);
}

/** For a collection or a part of one. Gives 0 if none is known. */
export function cellHolding(address: number): number {
  forgetIfCollected();
  const known = holders.get(address);
  if (known !== undefined && (known === 0 || referenceIn(known) === address)) return known;
  if (state.spent + LONGEST_WALK > FIRST_BUDGET + (now() - startedAt) * BUDGET_PER_MS) return 0;
  holders.set(address, 0);
  const walk = new Walk();
  walk.run();
  state.spent += walk.cells;
  return holders.get(address) as number;
}
