// Logs in typed arrays, so that a transaction allocates nothing until one of them has to grow.
import { Cause, restart } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { Limit } from "../memory/layout.js";
import { tooManyStores } from "./rescue-log.js";

const INITIAL_CAPACITY = 1024;
/** A loop that keeps reading would fill any log. Past this, the transaction runs serially and needs none. */
export const MOST_READS = 1 << 24;

/** Pairs of a place and a cell, in the order they were added. */
export class Log {
  places = new Int32Array(INITIAL_CAPACITY);
  values = new Float64Array(INITIAL_CAPACITY);
  length = 0;

  /** Adds an entry, whose value the caller then sets, and returns its index. */
  add(place: number): number {
    if (this.length === this.places.length) this.grow();
    this.places[this.length] = place;
    return this.length++;
  }

  protected grow(): void {
    const places = new Int32Array(this.length * 2);
    const values = new Float64Array(this.length * 2);
    places.set(this.places);
    values.set(this.values);
    this.places = places;
    this.values = values;
  }
}

export class ReadSet extends Log {
  protected override grow(): void {
    if (this.length >= MOST_READS) restart(Cause.NeedsSerial);
    super.grow();
  }
}

const bucketOf = (place: number, heads: Int32Array): number => (place ^ (place >>> 10)) & (heads.length - 1);

/** A log with a hash index. A nested scope shadows its parent's entries, so that dropping its own uncovers them. */
export class WriteSet extends Log {
  /** Chains run from newer entries to older ones. Links are indices plus one, so that 0 ends a chain. */
  #heads = new Int32Array(INITIAL_CAPACITY);
  #older = new Int32Array(INITIAL_CAPACITY);
  /** Entries below this index belong to an enclosing scope, or may. */
  #scopeStart = 0;

  /** The index of the newest entry for a place, or -1. */
  find(place: number): number {
    let index = this.#heads[bucketOf(place, this.#heads)] - 1;
    while (index >= 0 && this.places[index] !== place) index = this.#older[index] - 1;
    return index;
  }

  hasInScope(place: number): boolean {
    return this.find(place) >= this.#scopeStart;
  }

  override add(place: number): number {
    if (this.length === this.places.length) this.grow();
    // Any call can overflow the stack, so none comes between the steps of a change.
    const bucket = bucketOf(place, this.#heads);
    const index = super.add(place);
    this.#older[index] = this.#heads[bucket];
    this.#heads[bucket] = index + 1;
    return index;
  }

  /** Puts this set's value for a place on the bus, if it has one. */
  load(place: number): boolean {
    const index = this.length === 0 ? -1 : this.find(place);
    if (index >= 0) bus[0] = this.values[index];
    return index >= 0;
  }

  /** Takes a place's new value from the bus. */
  store(place: number): void {
    let index = this.find(place);
    if (index < this.#scopeStart) index = this.add(place);
    this.values[index] = bus[0];
  }

  checkpoint(): number {
    return (this.#scopeStart = this.length);
  }

  truncate(length: number): void {
    for (; this.length > length; this.length--) {
      const index = this.length - 1;
      this.#heads[bucketOf(this.places[index], this.#heads)] = this.#older[index];
    }
    this.#scopeStart = length;
  }

  protected override grow(): void {
    if (this.length >= Limit.LogEntries) throw tooManyStores();
    const heads = new Int32Array(this.length * 2);
    const older = new Int32Array(this.length * 2);
    for (let index = 0; index < this.length; index++) {
      const bucket = bucketOf(this.places[index], heads);
      older[index] = heads[bucket];
      heads[bucket] = index + 1;
    }
    super.grow();
    this.#heads = heads;
    this.#older = older;
  }
}
