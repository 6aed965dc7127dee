import { atomic, shared, SharedCounter, SharedMap } from "ts-atomic";

@shared
class Entry<K, V> {
  newer: Entry<K, V> | undefined;
  older: Entry<K, V> | undefined;

  constructor(
    readonly key: K,
    public value: V,
  ) {}
}

/** The usual map and doubly linked list. `@atomic` keeps the two in step, however many threads use them. */
@shared
export class LruCache<K, V> {
  readonly hits = new SharedCounter();
  readonly misses = new SharedCounter();
  readonly #entries = new SharedMap<K, Entry<K, V>>();
  #newest: Entry<K, V> | undefined;
  #oldest: Entry<K, V> | undefined;

  constructor(readonly capacity: number) {}

  get size(): number {
    return this.#entries.size;
  }

  @atomic
  get(key: K): V | undefined {
    const entry = this.#entries.get(key);
    (entry === undefined ? this.misses : this.hits).add();
    if (entry === undefined) return undefined;
    this.#unlink(entry);
    this.#link(entry);
    return entry.value;
  }

  @atomic
  set(key: K, value: V): void {
    const gone = this.#entries.get(key) ?? (this.size === this.capacity ? this.#oldest : undefined);
    if (gone !== undefined) {
      this.#unlink(gone);
      this.#entries.delete(gone.key);
    }
    const entry = new Entry(key, value);
    this.#entries.set(key, entry);
    this.#link(entry);
  }

  /** The most recently used first. */
  @atomic
  keys(): K[] {
    const keys: K[] = [];
    for (let entry = this.#newest; entry !== undefined; entry = entry.older) keys.push(entry.key);
    return keys;
  }

  #link(entry: Entry<K, V>): void {
    entry.newer = undefined;
    entry.older = this.#newest;
    if (this.#newest === undefined) this.#oldest = entry;
    else this.#newest.newer = entry;
    this.#newest = entry;
  }

  #unlink(entry: Entry<K, V>): void {
    if (entry.newer === undefined) this.#newest = entry.older;
    else entry.newer.older = entry.older;
    if (entry.older === undefined) this.#oldest = entry.newer;
    else entry.older.newer = entry.newer;
  }
}
