import { CONTENTS } from "../objects/contents.js";
import { atomic, shared } from "../spellings.js";
import { SharedArray } from "./array.js";
import { checked } from "./callbacks.js";
import { Cursor, STEP, type Step, type Yields } from "./cursor.js";
import {
  clear,
  contains,
  HashTable,
  insert,
  lookUp,
  type Position,
  remove,
  sizeOf,
  START,
  stepAfter,
} from "./hash-table.js";
import { joining } from "./spellings.js";

/** A Map that all threads see. It iterates in no particular order. */
@shared
export class SharedMap<K, V> implements Iterable<[K, V]> {
  #table!: HashTable;

  constructor(entries?: Iterable<readonly [K, V]> | null) {
    this.#create();
    for (const entry of entries ?? []) {
      if (typeof entry !== "object") throw new TypeError(`Iterator value ${String(entry)} is not an entry object`);
      this.set(entry[0], entry[1]);
    }
  }

  static groupBy<K, T>(items: Iterable<T>, keyOf: (item: T, index: number) => K): SharedMap<K, SharedArray<T>> {
    const groups = new SharedMap<K, SharedArray<T>>();
    let index = 0;
    for (const item of items) groups.getOrInsertComputed(keyOf(item, index++), () => new SharedArray<T>()).push(item);
    return groups;
  }

  /** A transaction that reads it conflicts with every insertion and deletion. */
  @joining
  get size(): number {
    return sizeOf(this.#table);
  }

  @joining
  get(key: K): V | undefined {
    return lookUp(this.#table, key) as V | undefined;
  }

  @joining
  has(key: K): boolean {
    return contains(this.#table, key);
  }

  @joining
  set(key: K, value: V): this {
    insert(this.#table, key, value, true);
    return this;
  }

  @joining
  delete(key: K): boolean {
    return remove(this.#table, key);
  }

  @joining
  clear(): void {
    clear(this.#table);
  }

  /** The key's value, which is `value` if it had none. */
  @joining
  getOrInsert(key: K, value: V): V {
    if (!this.has(key)) this.set(key, value);
    return this.get(key) as V;
  }

  @atomic
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    checked(compute, "getOrInsertComputed");
    if (!this.has(key)) this.set(key, compute(key));
    return this.get(key) as V;
  }

  /** One transaction, the calls of `visit` included. */
  @atomic
  forEach(visit: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    const call = checked(visit, "forEach", thisArg);
    for (const entry of this.entries()) call(entry[1], entry[0], this);
  }

  keys(): IterableIterator<K> {
    return new Cursor<unknown, never>(this, START, "keys");
  }

  values(): IterableIterator<V> {
    return new Cursor<unknown, never>(this, START, "values");
  }

  entries(): IterableIterator<[K, V]> {
    return new Cursor<unknown, never>(this, START, "entries");
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  /** @internal */
  [CONTENTS](): object {
    return new Map(this.entries());
  }

  @joining
  #create(): void {
    this.#table = new HashTable();
  }

  /** @internal */
  @joining
  [STEP](position: unknown, yields: Yields): Step<unknown, unknown> | undefined {
    return stepAfter(this.#table, position as Position, yields);
  }
}
