// A sleeper publishes the places that it waits on as a hash table, in which each committer looks up those that it wrote.
// It is exact for up to 512 places. More are merged with their neighbours until they fit.
import { words } from "../memory/heap.js";
import { Limit, Slot, Word } from "../memory/layout.js";
import { fence } from "../memory/ordering.js";
import { slotAt } from "../memory/slots.js";

const EMPTY = 0;
const MOST_KEPT = 1 << 12;

const tableOf = (index: number): number => Word.Filters + index * Limit.FilterWords;
const entryFor = (key: number, grain: number): number => ((key >> grain) << 1) | 1;

/** The word that has the entry, or else an empty one. It gives up on a table that changes meanwhile. */
function probe(table: number, size: number, entry: number): number {
  const start = Math.imul(entry, 0x9e3779b1) >>> 22;
  let at = table;
  for (let step = 0; step < size; step++) {
    at = table + ((start + step) & (size - 1));
    if (words[at] === entry || words[at] === EMPTY) break;
  }
  return at;
}

export class Filter {
  readonly #keys: number[] = [];
  #count = 0;
  #hasEverything = false;
  /** The published table: its size or 0, its grain, how many keys it covers, and how many entries they take. */
  #size = 0;
  #grain = 0;
  #covered = 0;
  #used = 0;

  addCell(at: number): void {
    this.#keys[this.#count++] = at;
  }

  /** By offset alone, since no two threads have the same name for a buffer. */
  addBufferWord(offset: number): void {
    this.addCell(~(offset >>> 2));
  }

  addEverything(): void {
    this.#hasEverything = true;
  }

  clear(): void {
    if (this.#count > MOST_KEPT) this.#keys.length = 0;
    this.#count = this.#size = 0;
    this.#hasEverything = false;
  }

  /** Makes it the filter of a slot. One that is asleep may publish again, and loses no wake-up meanwhile. */
  publish(index: number): void {
    if (this.#size !== 0 && !this.#hasEverything && this.#enterRest(tableOf(index))) return;
    const slot = slotAt(index);
    const version = words[slot + Slot.FilterVersion] | 1;
    words[slot + Slot.FilterVersion] = version;
    fence();
    this.#size = 0;
    if (!this.#hasEverything) this.#build(tableOf(index));
    words[slot + Slot.FilterSize] = this.#size;
    words[slot + Slot.FilterGrain] = this.#grain;
    Atomics.store(words, slot + Slot.FilterVersion, version + 1); // publishes the table
  }

  #build(table: number): void {
    for (this.#size = 4; this.#size < this.#count * 2 && this.#size < Limit.FilterWords;) this.#size *= 2;
    for (this.#grain = 0; ; this.#grain += 2) {
      for (let at = table; at < table + this.#size; at++) words[at] = EMPTY;
      this.#covered = this.#used = 0;
      if (this.#enterRest(table)) return;
    }
  }

  /** Returns false if that would leave the table more than half full. */
  #enterRest(table: number): boolean {
    for (; this.#covered < this.#count; this.#covered++) {
      const entry = entryFor(this.#keys[this.#covered], this.#grain);
      const at = probe(table, this.#size, entry);
      if (words[at] === EMPTY && ++this.#used > this.#size / 2) return false;
      words[at] = entry;
    }
    return true;
  }

  /** Whether it may have a place in common with the filter of a slot. One that is being rebuilt has every place. */
  meets(index: number): boolean {
    const slot = slotAt(index);
    const version = Atomics.load(words, slot + Slot.FilterVersion); // acquires the table
    const size = words[slot + Slot.FilterSize];
    if (this.#hasEverything || size === 0 || version & 1) return true;
    const grain = words[slot + Slot.FilterGrain];
    for (let i = 0; i < this.#count; i++) {
      const entry = entryFor(this.#keys[i], grain);
      if (words[probe(tableOf(index), size, entry)] === entry) return true;
    }
    fence();
    return Atomics.load(words, slot + Slot.FilterVersion) !== version;
  }
}
