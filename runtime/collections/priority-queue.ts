// A binary heap.
import { retry } from "../control/retry.js";
import { AtomicError, describe } from "../errors.js";
import { CONTENTS } from "../objects/contents.js";
import { capacityOf, copyCells, lentAt, newTable, referenceAt, setReference } from "../objects/tables.js";
import { shared } from "../spellings.js";
import { joining } from "./spellings.js";
import type { Table } from "./table.js";

const SMALLEST_HEAP = 8;

@shared
class SharedPriorityQueueEntry<T> {
  constructor(
    /** First, for `lentAt`. */
    readonly item: T,
    readonly priority: number,
    /** Orders equal priorities. */
    readonly turn: number,
  ) {}
}

type Entry<T> = SharedPriorityQueueEntry<T>;
type Heap<T> = Table<Entry<T>>;

function entryAt<T>(heap: Heap<T>, index: number): Entry<T> {
  return referenceAt(heap, index) as Entry<T>;
}

function precedes<T>(a: Entry<T>, b: Entry<T>): boolean {
  return a.priority < b.priority || (a.priority === b.priority && a.turn < b.turn);
}

/** Lowest priority first, and first in, first out among equals. */
@shared
export class SharedPriorityQueue<T> implements Iterable<T> {
  #heap!: Heap<T>;
  #size = 0;
  #turns = 0;

  constructor() {
    this.#create();
  }

  get size(): number {
    return this.#size;
  }

  @joining
  put(item: T, priority: number): void {
    if (typeof priority !== "number" || Number.isNaN(priority)) {
      throw new AtomicError("BAD_ARGUMENT", `A priority is a number other than NaN, not ${describe(priority)}.`);
    }
    const entry = new SharedPriorityQueueEntry(item, priority, this.#turns);
    if (this.#size === capacityOf(this.#heap)) this.#grow();
    this.#turns++;
    const heap = this.#heap;
    let hole = this.#size++;
    for (; hole > 0; hole = (hole - 1) >> 1) {
      const parent = entryAt(heap, (hole - 1) >> 1);
      if (!precedes(entry, parent)) break;
      setReference(heap, hole, parent);
    }
    setReference(heap, hole, entry);
  }

  /** Retries while empty. */
  @joining
  take(): T {
    if (this.#size === 0) retry();
    return this.#takeFirst();
  }

  @joining
  tryTake(): T | undefined {
    return this.#size === 0 ? undefined : this.#takeFirst();
  }

  /** What `take` would give. */
  @joining
  peek(): T | undefined {
    return referenceAt(this.#heap, 0)?.item;
  }

  /** The items of one moment, in the order in which they would be taken. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#items().values();
  }

  /** @internal */
  [CONTENTS](): object {
    return this.#items();
  }

  @joining
  #create(): void {
    this.#heap = newTable<Heap<T>>(SMALLEST_HEAP);
  }

  #takeFirst(): T {
    const heap = this.#heap;
    const item = lentAt(entryAt(heap, 0), 0) as T;
    const size = --this.#size;
    const last = entryAt(heap, size);
    let hole = 0;
    for (let child = 1; child < size; hole = child, child = child * 2 + 1) {
      if (child + 1 < size && precedes(entryAt(heap, child + 1), entryAt(heap, child))) child++;
      const lesser = entryAt(heap, child);
      if (!precedes(lesser, last)) break;
      setReference(heap, hole, lesser);
    }
    setReference(heap, hole, last);
    setReference(heap, size, undefined);
    return item;
  }

  #grow(): void {
    const heap = newTable<Heap<T>>(this.#size * 2);
    copyCells(this.#heap, 0, heap, 0, this.#size);
    this.#heap = heap;
  }

  @joining
  #items(): T[] {
    const copies: { priority: number; turn: number; item: T }[] = [];
    for (let index = 0; index < this.#size; index++) {
      const entry = entryAt(this.#heap, index);
      copies.push({ priority: entry.priority, turn: entry.turn, item: entry.item });
    }
    return copies.sort((a, b) => a.priority - b.priority || a.turn - b.turn).map(({ item }) => item);
  }
}
