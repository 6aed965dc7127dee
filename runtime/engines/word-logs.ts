// Logs of the words of a user's buffers. Like those of the heap's cells, they allocate nothing until they grow.
import { Limit } from "../memory/layout.js";
import { WHOLE_WORD } from "./region.js";
import { tooManyStores } from "./rescue-log.js";

const INITIAL_CAPACITY = 1024;
/** A long transaction's log is given back rather than kept for the next. */
const MOST_KEPT = 1 << 18;

/** Each entry is some bytes of one word of one region. */
export class WordLog {
  slots = new Int32Array(INITIAL_CAPACITY);
  /** Byte offsets, which can pass 2^32. */
  places = new Float64Array(INITIAL_CAPACITY);
  masks = new Int32Array(INITIAL_CAPACITY);
  bits = new Int32Array(INITIAL_CAPACITY);
  length = 0;

  add(slot: number, at: number, mask: number, bits: number): void {
    const index = this.length;
    if (index === this.slots.length) this.resize(index * 2);
    this.slots[index] = slot;
    this.places[index] = at;
    this.masks[index] = mask;
    this.bits[index] = bits;
    this.length = index + 1;
  }

  /** Whole words in a row, from the byte offset `start`. */
  addRun(slot: number, start: number, run: Int32Array): void {
    const [from, to] = [this.length, this.length + run.length];
    if (to > this.slots.length) this.resize(2 ** Math.ceil(Math.log2(to)));
    const { places } = this;
    for (let i = 0; i < run.length; i++) places[from + i] = start + i * 4;
    this.slots.fill(slot, from, to);
    this.masks.fill(WHOLE_WORD, from, to);
    this.bits.set(run, from);
    this.length = to;
  }

  clear(): void {
    this.length = 0;
    if (this.slots.length > MOST_KEPT) this.resize(INITIAL_CAPACITY);
  }

  protected resize(capacity: number): void {
    const slots = new Int32Array(capacity);
    const places = new Float64Array(capacity);
    const masks = new Int32Array(capacity);
    const bits = new Int32Array(capacity);
    slots.set(this.slots.subarray(0, this.length));
    places.set(this.places.subarray(0, this.length));
    masks.set(this.masks.subarray(0, this.length));
    bits.set(this.bits.subarray(0, this.length));
    this.slots = slots;
    this.places = places;
    this.masks = masks;
    this.bits = bits;
  }
}

/** A log with a hash index, in which a newer entry for a word shadows the older ones. */
export class WordSet extends WordLog {
  /** Entries below this index belong to an enclosing scope, or may. */
  scopeStart = 0;
  /** Chains run from newer entries to older ones. Links are indices plus one, so that 0 ends a chain. */
  #heads = new Int32Array(INITIAL_CAPACITY);
  #older = new Int32Array(INITIAL_CAPACITY);
  /** Entries from here on are not in the index yet. The next search adds them. */
  #indexed = 0;

  /** Neighbouring words stay neighbours, for the cache, and runs of them scatter, so that no stride piles up. */
  #bucket(slot: number, at: number): number {
    const run = Math.imul((at >>> 6) + (slot << 26), 0x9e3779b1) >>> Math.clz32(this.#heads.length - 1);
    return run ^ ((at >>> 2) & 15);
  }

  /** The index of the newest entry for a word, or -1. */
  find(slot: number, at: number): number {
    for (; this.#indexed < this.length; this.#indexed++) {
      const bucket = this.#bucket(this.slots[this.#indexed], this.places[this.#indexed]);
      this.#older[this.#indexed] = this.#heads[bucket];
      this.#heads[bucket] = this.#indexed + 1;
    }
    let index = this.#heads[this.#bucket(slot, at)] - 1;
    while (index >= 0 && (this.places[index] !== at || this.slots[index] !== slot)) index = this.#older[index] - 1;
    return index;
  }

  checkpoint(): number {
    return (this.scopeStart = this.length);
  }

  truncate(length: number): void {
    for (; this.#indexed > length; this.#indexed--) {
      const index = this.#indexed - 1;
      this.#heads[this.#bucket(this.slots[index], this.places[index])] = this.#older[index];
    }
    this.length = this.scopeStart = length;
  }

  override clear(): void {
    this.truncate(0);
    super.clear();
  }

  protected override resize(capacity: number): void {
    if (capacity > Limit.LogEntries) throw tooManyStores();
    const [heads, older] = [new Int32Array(capacity), new Int32Array(capacity)];
    super.resize(capacity);
    this.#heads = heads;
    this.#older = older;
    this.#indexed = 0;
  }
}
