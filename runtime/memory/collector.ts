// Mark and sweep, under the lock. Nothing moves, and no thread is waited for: a new epoch dooms their attempts.
// A doomed attempt can pin an address that is no longer an object's. Marking it keeps some garbage, and does no harm.
import { blockOf, blocksInUse, startOf } from "./blocks.js";
import { cells, words } from "./heap.js";
import { Block, Cell, Counter, Header, Holding, Kind, Limit, Slot, Tag, Ticket, Word } from "./layout.js";
import { fence } from "./ordering.js";
import { CLEARED, pagesInUse, pageStart } from "./pins.js";
import { slotAt, total } from "./slots.js";

/** In cells. A small heap is not collected more often than this. */
const LEAST_GROWTH = 1 << 20;
const LEAST_TO_REQUEST = 1 << 22;
/** A block with fewer free cells is not worth searching. */
const LEAST_ROOM = Limit.CellsPerBlock >> 5;

/** How many objects are fetched together. */
const BATCH = 64;
const LEAST_TO_SORT = 1024;
const sizes = new Int32Array(BATCH);

const markWord = (address: number): number => Word.MarkBits + ((address - Cell.FirstBlock) >> 5);
const markBit = (address: number): number => 1 << ((address - Cell.FirstBlock) & 31);
const isMarked = (address: number): boolean => (words[markWord(address)] & markBit(address)) !== 0;

class Marker {
  /** Cells found alive in each block. */
  readonly live: Int32Array;
  readonly #end: number;
  #pending = new Int32Array(1 << 12);
  #count = 0;

  constructor(blocks: number) {
    this.live = new Int32Array(blocks);
    this.#end = startOf(blocks);
    words.fill(0, Word.MarkBits, markWord(this.#end));
  }

  add(address: number): void {
    if (address < Cell.FirstBlock || address >= this.#end || isMarked(address)) return;
    words[markWord(address)] |= markBit(address);
    if (this.#count === this.#pending.length) this.#grow();
    this.#pending[this.#count++] = address;
  }

  #grow(): void {
    const longer = new Int32Array(this.#count * 2);
    longer.set(this.#pending);
    this.#pending = longer;
  }

  addValues(from: number, to: number): void {
    for (let at = from; at < to; at++) if (words[at * 2 + 1] === Tag.HighWord) this.add(words[at * 2]);
  }

  /** Breadth first. A wide level is visited in the order of its blocks, since marking is bound by cache and TLB misses. */
  trace(): void {
    let level = new Int32Array(this.#pending.length);
    while (this.#count > 0) {
      const count = this.#count;
      if (level.length < count) level = new Int32Array(this.#pending.length);
      if (count > Math.max(LEAST_TO_SORT, this.live.length)) this.#sortInto(level);
      else for (let i = 0; i < count; i++) level[i] = this.#pending[i];
      this.#count = 0;
      for (let from = 0; from < count; from += BATCH) this.#scanBatch(level, from, Math.min(from + BATCH, count));
    }
  }

  #sortInto(level: Int32Array): void {
    const [pending, count, places] = [this.#pending, this.#count, new Int32Array(this.live.length + 1)];
    for (let i = 0; i < count; i++) places[blockOf(pending[i]) + 1]++;
    for (let block = 1; block < places.length; block++) places[block] += places[block - 1];
    for (let i = 0; i < count; i++) level[places[blockOf(pending[i])]++] = pending[i];
  }

  #scanBatch(level: Int32Array, from: number, to: number): void {
    // With no branch on what these loads bring, their misses overlap.
    for (let i = from; i < to; i++) sizes[i - from] = words[level[i] * 2 + Header.Size];
    for (let i = from; i < to; i++) this.#scan(level[i], sizes[i - from]);
  }

  #scan(address: number, claimedSize: number): void {
    const size = Math.max(1, Math.min(claimedSize, this.#end - address));
    if (size <= Limit.CellsPerBlock) this.live[blockOf(address)] += size;
    else this.live.fill(Limit.CellsPerBlock, blockOf(address), blockOf(address + size - 1) + 1);
    if (words[address * 2 + Header.Kind] >= Kind.FirstWithValues) this.addValues(address + 1, address + size);
  }
}

function forEachPage(visit: (from: number, to: number, isLeaving: boolean) => void): void {
  for (let page = pagesInUse() - 1; page >= 0; page--) {
    const owner = Atomics.load(words, Word.PinOwners + page);
    if (owner === 0) continue;
    visit(pageStart(page), pageStart(page + 1), words[slotAt(owner - 1) + Slot.Holding] === Holding.Leaving);
  }
}

function markRoots(marker: Marker): void {
  marker.addValues(Cell.Classes, Cell.RootsEnd);
  for (let ticket = cells[Cell.Tickets]; ticket !== 0; ticket = cells[ticket + Ticket.Next]) {
    if (cells[ticket + Ticket.InTransit] > 0) marker.add(ticket);
  }
  forEachPage((from, to, isLeaving) => {
    for (let pin = from; pin < to && !isLeaving; pin++) marker.add(words[pin]);
  });
}

/** Clears whatever refers to an object without keeping it alive. */
function clearWeakReferences(): void {
  forEachPage((from, to) => {
    for (let pin = from; pin < to; pin++) {
      // Whatever its sign, which a doomed attempt may be changing back and forth.
      for (let held = words[pin]; Math.abs(held) > CLEARED && !isMarked(Math.abs(held)); held = words[pin]) {
        Atomics.compareExchange(words, pin, held, CLEARED);
      }
    }
  });
  for (let link: number = Cell.Tickets, ticket; (ticket = cells[link]) !== 0;) {
    if (isMarked(ticket)) {
      link = ticket + Ticket.Next;
    } else {
      cells[ticket + Ticket.Serial] = 0;
      cells[link] = cells[ticket + Ticket.Next];
    }
  }
}

/** Only says which blocks have room. The allocator finds the gaps when it needs them. */
function sweep(live: Int32Array, leastRoom: number): number {
  let alive = 0;
  live.forEach((used, block) => {
    alive += used;
    const state = Atomics.load(words, Word.BlockStates + block);
    const next = used === 0 ? Block.Free : Limit.CellsPerBlock - used >= leastRoom ? Block.Partial : Block.Full;
    if (state < Block.FirstOwner) Atomics.compareExchange(words, Word.BlockStates + block, state, next);
  });
  return alive;
}

/** The heap may double before the next collection, which comes early enough that allocation seldom finds it full. */
export function planCollection(alive: number, mayDouble = true): void {
  const limit = words[Word.BlockLimit] * Limit.CellsPerBlock;
  const growth = Math.min(Math.max(mayDouble ? alive : 0, LEAST_GROWTH), Math.max((limit - alive) * 0.75, limit / 16));
  cells[Cell.CollectAt] = alive + growth;
}

/** Whether so much more is alive than before that lost handles may be the reason. */
function hasSwollen(alive: number): boolean {
  const least = Math.min(LEAST_TO_REQUEST, (words[Word.BlockLimit] * Limit.CellsPerBlock) / 4);
  const swollen = alive > Math.max(cells[Cell.RequestAt], least);
  cells[Cell.RequestAt] = swollen ? alive * 2 : Math.min(cells[Cell.RequestAt], alive * 2);
  return swollen;
}

/** With the lock held and nothing written. Returns whether to ask the threads for their lost handles. */
export function collect(everyGap: boolean): boolean {
  // An odd epoch is also left by a collection that was cut short, and keeps everyone from allocating until the next.
  Atomics.or(words, Word.Epoch, 1);
  fence(); // the epoch shows ahead of every change to the mark bits, and of the reading of the pins
  const marker = new Marker(blocksInUse());
  markRoots(marker);
  marker.trace();
  clearWeakReferences();
  const alive = sweep(marker.live, everyGap ? 2 : LEAST_ROOM);
  cells[Cell.Reclaimed] = total(Counter.CellsAllocated) - alive;
  const swollen = hasSwollen(alive);
  // A plan that took lost handles for live data would let twice as many pile up each time.
  planCollection(alive, !swollen);
  Atomics.add(words, Word.Epoch, 1); // publishes the marks
  return swollen;
}
