// What SharedMap and SharedSet are made of. The high bits of a hash choose the bucket and each chain is sorted by hash,
// so the entries keep one order through every resize, and an iterator can go on from the last hash that it saw.
import { HASH_BITS, hashOf, saltFrom, sameValueZero } from "../objects/keys.js";
import { addressIn, capacityOf, newTable, objectAt, referenceAt, setReference } from "../objects/tables.js";
import { addToTally, newTally, totalOf } from "../objects/tallies.js";
import { shared } from "../spellings.js";
import type { Table } from "./table.js";

const FEWEST_BUCKETS = 16;
/** A smaller table is not worth shrinking. */
const SHRINKABLE_BUCKETS = 1024;

@shared
export class SharedMapEntry<K, V> {
  constructor(
    readonly hash: number,
    readonly key: K,
    public value: V,
    public next: SharedMapEntry<K, V> | undefined,
  ) {}
}

type Buckets<K, V> = Table<SharedMapEntry<K, V>>;

@shared
export class HashTable<K, V> {
  buckets: Buckets<K, V> = newTable<Buckets<K, V>>(FEWEST_BUCKETS);
  tally: Table<number> = objectAt<Table<number>>(newTally());
}

/** Where an iterator stands. Entries of equal hash are ordered by address. */
export interface Position {
  readonly hash: number;
  readonly address: number;
}

export const START: Position = { hash: 0, address: 0 };

const bucketOf = (hash: number, count: number): number => hash >>> (Math.clz32(count) + HASH_BITS - 31);

/** Each table has a salt, or copying one into another, in order, would fill a few buckets at a time. */
function hashIn<K, V>(table: HashTable<K, V>, key: K): number {
  return hashOf(key, saltFrom(addressIn(table)));
}

export function sizeOf<K, V>(table: HashTable<K, V>): number {
  return totalOf(addressIn(table.tally));
}

export function find<K, V>(table: HashTable<K, V>, key: K): SharedMapEntry<K, V> | undefined {
  const hash = hashIn(table, key);
  const buckets = table.buckets;
  let entry = referenceAt(buckets, bucketOf(hash, capacityOf(buckets)));
  for (; entry !== undefined && entry.hash <= hash; entry = entry.next) {
    if (entry.hash === hash && sameValueZero(entry.key, key)) return entry;
  }
  return undefined;
}

/** With `replaces` false, a key that is there keeps its value. */
export function insert<K, V>(table: HashTable<K, V>, key: K, value: V, replaces: boolean): void {
  const hash = hashIn(table, key);
  const buckets = table.buckets;
  const count = capacityOf(buckets);
  const bucket = bucketOf(hash, count);
  let previous: SharedMapEntry<K, V> | undefined;
  let next = referenceAt(buckets, bucket);
  for (; next !== undefined && next.hash <= hash; previous = next, next = next.next) {
    if (next.hash !== hash || !sameValueZero(next.key, key)) continue;
    if (replaces) next.value = value;
    return;
  }
  // Reading the size conflicts with every change of it, so only a sample of the keys that collide do.
  if (previous !== undefined && (hash & ((count >> 4) - 1)) === 0 && sizeOf(table) > count * 0.75) {
    resize(table, count * 2);
    return insert(table, key, value, replaces);
  }
  const entry = new SharedMapEntry(hash, key === 0 ? (0 as K) : key, value, next);
  addToTally(addressIn(table.tally), 1);
  if (previous === undefined) setReference(buckets, bucket, entry);
  else previous.next = entry;
}

export function remove<K, V>(table: HashTable<K, V>, key: K): boolean {
  const hash = hashIn(table, key);
  const buckets = table.buckets;
  const count = capacityOf(buckets);
  const bucket = bucketOf(hash, count);
  let previous: SharedMapEntry<K, V> | undefined;
  let entry = referenceAt(buckets, bucket);
  for (; entry !== undefined && entry.hash <= hash; previous = entry, entry = entry.next) {
    if (entry.hash !== hash || !sameValueZero(entry.key, key)) continue;
    if (count >= SHRINKABLE_BUCKETS && (hash & ((count >> 5) - 1)) === 0 && sizeOf(table) < count >> 3) {
      resize(table, count >> 2);
      return remove(table, key);
    }
    addToTally(addressIn(table.tally), -1);
    if (previous === undefined) setReference(buckets, bucket, entry.next);
    else previous.next = entry.next;
    return true;
  }
  return false;
}

export function clear<K, V>(table: HashTable<K, V>): void {
  const buckets = newTable<Buckets<K, V>>(FEWEST_BUCKETS);
  table.tally = objectAt<Table<number>>(newTally());
  table.buckets = buckets;
}

/** The order stays, so the only links that change are those where chains part or join. */
function resize<K, V>(table: HashTable<K, V>, count: number): void {
  const old = table.buckets;
  const buckets = newTable<Buckets<K, V>>(count);
  let last: SharedMapEntry<K, V> | undefined;
  let lastBucket = -1;
  for (let index = 0; index < capacityOf(old); index++) {
    let isFirst = true;
    for (let entry = referenceAt(old, index); entry !== undefined; entry = entry.next) {
      const bucket = bucketOf(entry.hash, count);
      if (bucket !== lastBucket) setReference(buckets, bucket, entry);
      if (last !== undefined && isFirst === (bucket === lastBucket)) last.next = isFirst ? entry : undefined;
      last = entry;
      lastBucket = bucket;
      isFirst = false;
    }
  }
  table.buckets = buckets;
}

export function entryAfter<K, V>(table: HashTable<K, V>, position: Position): SharedMapEntry<K, V> | undefined {
  const { hash, address } = position;
  const buckets = table.buckets;
  const count = capacityOf(buckets);
  let found: SharedMapEntry<K, V> | undefined;
  for (let bucket = bucketOf(hash, count); bucket < count && found === undefined; bucket++) {
    for (let entry = referenceAt(buckets, bucket); entry !== undefined; entry = entry.next) {
      if (entry.hash < hash || (entry.hash === hash && addressIn(entry) <= address)) continue;
      if (found !== undefined && found.hash !== entry.hash) break;
      if (found === undefined || addressIn(entry) < addressIn(found)) found = entry;
    }
  }
  return found;
}

export function positionOf<K, V>(entry: SharedMapEntry<K, V>): Position {
  return { hash: entry.hash, address: addressIn(entry) };
}
