// A treap whose priorities are the keys' hashes. A change rewrites fewer than three links on average, all near its
// key, and no balance has to be kept further up, so changes to different keys rarely conflict.
import { AtomicError, describe } from "../errors.js";
import { compareKeys, hashOf } from "../objects/keys.js";
import { addressIn, lentAt, objectAt } from "../objects/tables.js";
import { addToTally, newTally, totalOf } from "../objects/tallies.js";
import { shared } from "../spellings.js";
import { Cursor, STEP, type Step, type Yields } from "./cursor.js";
import { SharedMap } from "./map.js";
import { joining } from "./spellings.js";
import type { Table } from "./table.js";

type Key = number | string;

/** What an iterator has yet to visit. */
interface Range {
  readonly from: Key;
  readonly inclusive: boolean;
  readonly to: Key | undefined;
}

@shared
class SharedSortedMapEntry<K extends Key, V> {
  left: Tree<K, V>;
  right: Tree<K, V>;

  constructor(
    /** First, for `lentAt`. */
    public value: V,
    readonly key: K,
    readonly priority: number,
  ) {}
}

type Tree<K extends Key, V> = SharedSortedMapEntry<K, V> | undefined;

function sortable<K>(key: K): K {
  if (typeof key === "number" || typeof key === "string") return key;
  throw new AtomicError("BAD_ARGUMENT", `The keys of a SharedSortedMap are numbers or strings, not ${describe(key)}.`);
}

function find<K extends Key, V>(tree: Tree<K, V>, key: K): Tree<K, V> {
  for (let order; tree !== undefined && (order = compareKeys(key, tree.key)) !== 0;) {
    tree = order < 0 ? tree.left : tree.right;
  }
  return tree;
}

/** The entry with the least key above `key`, or at it if `inclusive`. */
function ceiling<K extends Key, V>(tree: Tree<K, V>, key: K, inclusive: boolean): Tree<K, V> {
  let found: Tree<K, V>;
  while (tree !== undefined) {
    const order = compareKeys(key, tree.key);
    if (order === 0 && inclusive) return tree;
    if (order < 0) found = tree;
    tree = order < 0 ? tree.left : tree.right;
  }
  return found;
}

// Storing a link that has not changed would conflict with every transaction that has followed it.

function withLeft<K extends Key, V>(entry: SharedSortedMapEntry<K, V>, left: Tree<K, V>): Tree<K, V> {
  if (entry.left !== left) entry.left = left;
  return entry;
}

function withRight<K extends Key, V>(entry: SharedSortedMapEntry<K, V>, right: Tree<K, V>): Tree<K, V> {
  if (entry.right !== right) entry.right = right;
  return entry;
}

function inserted<K extends Key, V>(tree: Tree<K, V>, entry: SharedSortedMapEntry<K, V>, key: K): Tree<K, V> {
  if (tree === undefined) return entry;
  const rises = entry.priority > tree.priority;
  if (compareKeys(key, tree.key) < 0) {
    const left = inserted(tree.left, entry, key);
    return rises ? withRight(entry, withLeft(tree, entry.right)) : withLeft(tree, left);
  }
  const right = inserted(tree.right, entry, key);
  return rises ? withLeft(entry, withRight(tree, entry.left)) : withRight(tree, right);
}

function joined<K extends Key, V>(low: Tree<K, V>, high: Tree<K, V>): Tree<K, V> {
  if (low === undefined) return high;
  if (high === undefined) return low;
  if (low.priority > high.priority) return withRight(low, joined(low.right, high));
  return withLeft(high, joined(low, high.left));
}

function removed<K extends Key, V>(tree: Tree<K, V>, key: K): Tree<K, V> {
  if (tree === undefined) return undefined;
  const order = compareKeys(key, tree.key);
  if (order === 0) return joined(tree.left, tree.right);
  return order < 0 ? withLeft(tree, removed(tree.left, key)) : withRight(tree, removed(tree.right, key));
}

/** A SharedMap that iterates in the order of its keys: numbers, then strings by their code units. */
@shared
export class SharedSortedMap<K extends number | string, V> extends SharedMap<K, V> {
  #root: Tree<K, V>;
  #tally!: Table<number>;

  constructor(entries?: Iterable<readonly [K, V]> | null) {
    super();
    this.#empty();
    for (const [key, value] of entries ?? []) this.set(key, value);
  }

  @joining
  override get size(): number {
    return totalOf(addressIn(this.#tally));
  }

  @joining
  override get(key: K): V | undefined {
    const entry = find(this.#root, sortable(key));
    return entry === undefined ? undefined : (lentAt(entry, 0) as V);
  }

  @joining
  override has(key: K): boolean {
    return find(this.#root, sortable(key)) !== undefined;
  }

  @joining
  override set(key: K, value: V): this {
    const existing = find(this.#root, sortable(key));
    if (existing !== undefined) {
      existing.value = value;
    } else {
      const entry = new SharedSortedMapEntry(value, key === 0 ? (0 as K) : key, hashOf(key, 0));
      addToTally(addressIn(this.#tally), 1);
      this.#plant(inserted(this.#root, entry, key));
    }
    return this;
  }

  @joining
  override delete(key: K): boolean {
    if (find(this.#root, sortable(key)) === undefined) return false;
    addToTally(addressIn(this.#tally), -1);
    this.#plant(removed(this.#root, key));
    return true;
  }

  @joining
  override clear(): void {
    this.#empty();
  }

  /** Entries with `from <= key < to`, in key order. */
  range(from?: K, to?: K): IterableIterator<[K, V]> {
    return this.#iterate("entries", from, to);
  }

  override keys(): IterableIterator<K> {
    return this.#iterate("keys");
  }

  override values(): IterableIterator<V> {
    return this.#iterate("values");
  }

  override entries(): IterableIterator<[K, V]> {
    return this.#iterate("entries");
  }

  @joining
  #empty(): void {
    this.#tally = objectAt<Table<number>>(newTally());
    this.#root = undefined;
  }

  #plant(tree: Tree<K, V>): void {
    if (this.#root !== tree) this.#root = tree;
  }

  #iterate<T>(yields: Yields, from?: K, to?: K): IterableIterator<T> {
    const start = { from: sortable(from ?? -Infinity), inclusive: true, to: to === undefined ? to : sortable(to) };
    return new Cursor<Range, T>(this, start, yields);
  }

  /** @internal */
  @joining
  override [STEP](rest: Range, yields: Yields): Step<Range, unknown> | undefined {
    const entry = ceiling(this.#root, rest.from as K, rest.inclusive);
    if (entry === undefined) return undefined;
    const key = entry.key;
    if (rest.to !== undefined && compareKeys(key, rest.to) >= 0) return undefined;
    const value = yields === "keys" ? key : yields === "values" ? entry.value : [key, entry.value];
    return { position: { from: key, inclusive: false, to: rest.to }, value };
  }
}
