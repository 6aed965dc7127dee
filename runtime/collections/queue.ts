// A linked list whose two ends share no field, so that a producer and a consumer conflict only when it is empty or full.
import { retry } from "../control/retry.js";
import { AtomicError, describe } from "../errors.js";
import { CONTENTS } from "../objects/contents.js";
import { lentAt } from "../objects/tables.js";
import { shared } from "../spellings.js";
import { joining } from "./spellings.js";

@shared
class SharedQueueEntry<T> {
  next: SharedQueueEntry<T> | undefined;

  /** The item is the first field, for `lentAt`. */
  constructor(public item: T | undefined) {}
}

/** First in, first out. */
@shared
export class SharedQueue<T> implements Iterable<T> {
  readonly #capacity: number;
  /** The entry before the first item. */
  #head!: SharedQueueEntry<T>;
  #taken = 0;
  #tail!: SharedQueueEntry<T>;
  #given = 0;
  /** There is room at least until so many have been given. Only then does a producer look at `#taken`. */
  #limit = 0;

  constructor(capacity = Infinity) {
    if (!(capacity === Infinity || (Number.isInteger(capacity) && capacity > 0))) {
      const problem = `The capacity of a SharedQueue is a whole number above 0, not ${describe(capacity)}.`;
      throw new AtomicError("BAD_ARGUMENT", problem);
    }
    this.#capacity = this.#limit = capacity;
    this.#create();
  }

  get capacity(): number {
    return this.#capacity;
  }

  @joining
  get size(): number {
    return this.#given - this.#taken;
  }

  /** Retries while full. */
  @joining
  put(item: T): void {
    if (!this.tryPut(item)) retry();
  }

  /** Retries while empty. */
  @joining
  take(): T {
    const first = this.#head.next;
    if (first === undefined) retry();
    return this.#advance(first);
  }

  @joining
  tryPut(item: T): boolean {
    if (this.#given === this.#limit) {
      if (this.#given - this.#taken === this.#capacity) return false;
      this.#limit = this.#taken + this.#capacity;
    }
    const entry = new SharedQueueEntry(item);
    this.#tail.next = entry;
    this.#tail = entry;
    this.#given++;
    return true;
  }

  @joining
  tryTake(): T | undefined {
    const first = this.#head.next;
    return first === undefined ? undefined : this.#advance(first);
  }

  /** What `take` would give. */
  @joining
  peek(): T | undefined {
    return this.#head.next?.item;
  }

  /** The items of one moment, first to last. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#items().values();
  }

  /** @internal */
  [CONTENTS](): object {
    return this.#items();
  }

  @joining
  #create(): void {
    this.#head = this.#tail = new SharedQueueEntry<T>(undefined);
  }

  #advance(first: SharedQueueEntry<T>): T {
    const item = lentAt(first, 0) as T;
    // The entry stays as the head, where it must not keep its item alive.
    first.item = undefined;
    this.#head = first;
    this.#taken++;
    return item;
  }

  @joining
  #items(): T[] {
    const items: T[] = [];
    for (let entry = this.#head.next; entry !== undefined; entry = entry.next) items.push(entry.item as T);
    return items;
  }
}
