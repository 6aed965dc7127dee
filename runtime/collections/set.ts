import { CONTENTS } from "../objects/contents.js";
import { atomic, shared } from "../spellings.js";
import { checked } from "./callbacks.js";
import { Cursor, STEP, type Step, type Yields } from "./cursor.js";
import { clear, contains, HashTable, insert, type Position, remove, sizeOf, START, stepAfter } from "./hash-table.js";
import { joining } from "./spellings.js";

/** A set or a map, shared or not. */
export interface SetLike<T> {
  readonly size: number;
  has(item: T): boolean;
  keys(): Iterator<T>;
}

function itemsOf<T>(other: SetLike<T>): T[] {
  const items: T[] = [];
  const keys = other.keys();
  for (let step = keys.next(); !step.done; step = keys.next()) items.push(step.value);
  return items;
}

/** A Set that all threads see. It iterates in no particular order. Methods that make a new set make an ordinary one. */
@shared
export class SharedSet<T> implements Iterable<T> {
  #table!: HashTable;

  constructor(items?: Iterable<T> | null) {
    this.#create();
    for (const item of items ?? []) this.add(item);
  }

  /** A transaction that reads it conflicts with every insertion and deletion. */
  @joining
  get size(): number {
    return sizeOf(this.#table);
  }

  @joining
  has(item: T): boolean {
    return contains(this.#table, item);
  }

  @joining
  add(item: T): this {
    insert(this.#table, item, undefined, false);
    return this;
  }

  @joining
  delete(item: T): boolean {
    return remove(this.#table, item);
  }

  @joining
  clear(): void {
    clear(this.#table);
  }

  /** One transaction, the calls of `visit` included. */
  @atomic
  forEach(visit: (item: T, again: T, set: this) => void, thisArg?: unknown): void {
    const call = checked(visit, "forEach", thisArg);
    for (const item of this.values()) call(item, item, this);
  }

  @atomic
  union<U>(other: SetLike<U>): Set<T | U> {
    return new Set<T | U>([...this.values(), ...itemsOf(other)]);
  }

  @atomic
  intersection<U>(other: SetLike<U>): Set<T & U> {
    return new Set([...this.values()].filter((item) => other.has(item as T & U)) as (T & U)[]);
  }

  @atomic
  difference<U>(other: SetLike<U>): Set<T> {
    return new Set([...this.values()].filter((item) => !other.has(item as T & U)));
  }

  @atomic
  symmetricDifference<U>(other: SetLike<U>): Set<T | U> {
    const own = new Set<T | U>(this.values());
    return new Set([...this.difference(other), ...itemsOf(other).filter((item) => !own.has(item))]);
  }

  @atomic
  isSubsetOf(other: SetLike<unknown>): boolean {
    for (const item of this.values()) if (!other.has(item)) return false;
    return true;
  }

  @atomic
  isSupersetOf(other: SetLike<unknown>): boolean {
    return other.size <= this.size && itemsOf(other).every((item) => this.has(item as T));
  }

  @atomic
  isDisjointFrom(other: SetLike<unknown>): boolean {
    for (const item of this.values()) if (other.has(item)) return false;
    return true;
  }

  values(): IterableIterator<T> {
    return new Cursor<Position, T>(this, START, "keys");
  }

  keys(): IterableIterator<T> {
    return this.values();
  }

  entries(): IterableIterator<[T, T]> {
    return new Cursor<Position, [T, T]>(this, START, "entries");
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.values();
  }

  /** @internal */
  [CONTENTS](): object {
    return new Set(this.values());
  }

  @joining
  #create(): void {
    this.#table = new HashTable();
  }

  /** @internal */
  @joining
  [STEP](position: Position, yields: Yields): Step<Position, unknown> | undefined {
    const step = stepAfter(this.#table, position, "keys");
    return step && yields === "entries" ? { position: step.position, value: [step.value, step.value] } : step;
  }
}
