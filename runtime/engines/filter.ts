// A sleeper publishes the places that it waits on as a hash table, in which each committer looks up those that it wrote.
// It is exact for up to 512 places. More are merged with their neighbours until they fit.
import { words } from "../memory/heap.js";
import { Limit, Slot, Word } from "../memory/layout.js";
import { ownIndex, ownSlot, slotAt } from "../memory/slots.js";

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
    this.#count = 0;
    this.#hasEverything = false;
  }

  /** Makes it this thread's filter. Only while the thread is awake. */
  publish(): void {
    let size = 4;
    while (size < this.#count * 2 && size < Limit.FilterWords) size *= 2;
    let grain = 0;
    while (!this.#fitsIn(size, grain)) grain += 2;
    words[ownSlot + Slot.FilterSize] = this.#hasEverything ? 0 : size;
    words[ownSlot + Slot.FilterGrain] = grain;
  }

  #fitsIn(size: number, grain: number): boolean {
    const table = tableOf(ownIndex);
    for (let at = table; at < table + size; at++) words[at] = EMPTY;
    for (let i = 0, used = 0; i < this.#count; i++) {
      const entry = entryFor(this.#keys[i], grain);
      const at = probe(table, size, entry);
      if (words[at] === EMPTY && ++used > size / 2) return false;
      words[at] = entry;
    }
    return true;
  }

  /** Whether it may have a place in common with the filter that a thread has published. */
  meets(index: number): boolean {
    const size = words[slotAt(index) + Slot.FilterSize];
    if (this.#hasEverything || size === 0) return true;
    const grain = words[slotAt(index) + Slot.FilterGrain];
    for (let i = 0; i < this.#count; i++) {
      const entry = entryFor(this.#keys[i], grain);
      if (words[probe(tableOf(index), size, entry)] === entry) return true;
    }
    return false;
  }
}
