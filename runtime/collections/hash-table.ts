// What SharedMap and SharedSet are made of: open addressing with linear probing, so that a lookup touches one place.
// The high bits of a hash choose the slot. So a resize reads and writes in order, and an iterator that goes by
// ascending hash finds its place again in a table of any size.
import { HASH_BITS, hashOf, saltFrom } from "../objects/keys.js";
import {
  addressIn,
  capacityOf,
  clearCells,
  copyCells,
  holdsKey,
  lentAt,
  newTable,
  objectAt,
  rankAt,
  setValue,
  valueAt,
  wholeAt,
} from "../objects/tables.js";
import { addToTally, newTally, totalOf } from "../objects/tallies.js";
import { shared } from "../spellings.js";
import type { Step, Yields } from "./cursor.js";
import type { Table } from "./table.js";

/** Cells of a slot. */
const enum Slot {
  /** Holds nothing if the slot is free. */
  Hash,
  Key,
  Value,
  Size,
}

const enum Limit {
  FewestSlots = 16,
  /** A smaller table is not worth shrinking. */
  ShrinkableSlots = 1024,
  /** An insertion that passes so many slots looks at the load. */
  Probes = 64,
}

const KEY_LABEL = "A key of a shared collection";
const VALUE_LABEL = "A value of a SharedMap";

type Slots = Table<unknown>;

@shared
export class HashTable {
  slots: Slots = newTable<Slots>(Limit.FewestSlots * Slot.Size);
  tally: Table<number> = objectAt<Table<number>>(newTally());
}

/** Where an iterator stands. Keys of equal hash are ordered by rank. */
export interface Position {
  readonly hash: number;
  readonly rank: number;
}

export const START: Position = { hash: -1, rank: 0 };

const countOf = (slots: Slots): number => (capacityOf(slots) / Slot.Size) | 0;
const homeOf = (hash: number, count: number): number => hash >> (Math.clz32(count) + HASH_BITS - 31);

/** Negative if the slot is free. */
const hashAt = (slots: Slots, slot: number): number => wholeAt(slots, slot * Slot.Size + Slot.Hash);

/** Each table has a salt, or copying one into another, in order, would crowd a few slots at a time. */
const hashIn = (table: HashTable, key: unknown): number => hashOf(key, saltFrom(addressIn(table)));

/** The key's slot, or else the complement of the number of slots that were passed. */
function probe(slots: Slots, hash: number, key: unknown): number {
  const count = countOf(slots);
  const home = homeOf(hash, count);
  for (let passed = 0; passed < count; passed++) {
    const slot = (home + passed) & (count - 1);
    const found = hashAt(slots, slot);
    if (found < 0) return ~passed;
    if (found === hash && holdsKey(slots, slot * Slot.Size + Slot.Key, key)) return slot;
  }
  return ~count;
}

export function sizeOf(table: HashTable): number {
  return totalOf(addressIn(table.tally));
}

export function contains(table: HashTable, key: unknown): boolean {
  return probe(table.slots, hashIn(table, key), key) >= 0;
}

/** It may give a loan. */
export function lookUp(table: HashTable, key: unknown): unknown {
  const slots = table.slots;
  const slot = probe(slots, hashIn(table, key), key);
  return slot < 0 ? undefined : lentAt(slots, slot * Slot.Size + Slot.Value);
}

/** Reading the size conflicts with every change of it, so only a sample of the keys do. */
const isSampled = (hash: number, count: number): boolean => (hash & ((count - 1) >> 6)) === 0;

/** With `replaces` false, a key that is there keeps its value. */
export function insert(table: HashTable, key: unknown, value: unknown, replaces: boolean): void {
  const hash = hashIn(table, key);
  const slots = table.slots;
  const found = probe(slots, hash, key);
  if (found >= 0) {
    if (replaces) setValue(slots, found * Slot.Size + Slot.Value, value, VALUE_LABEL);
    return;
  }
  const count = countOf(slots);
  const passed = ~found;
  if ((passed >= Limit.Probes || (passed >= 2 && isSampled(hash, count))) && sizeOf(table) > count * 0.55) {
    resize(table, count * 2);
    return insert(table, key, value, replaces);
  }
  const at = ((homeOf(hash, count) + passed) & (count - 1)) * Slot.Size;
  // Whatever can throw comes before the hash, which is what fills the slot.
  if (replaces) setValue(slots, at + Slot.Value, value, VALUE_LABEL);
  setValue(slots, at + Slot.Key, key === 0 ? 0 : key, KEY_LABEL);
  addToTally(addressIn(table.tally), 1);
  setValue(slots, at + Slot.Hash, hash, KEY_LABEL);
}

export function remove(table: HashTable, key: unknown): boolean {
  const hash = hashIn(table, key);
  const slots = table.slots;
  let gap = probe(slots, hash, key);
  if (gap < 0) return false;
  const count = countOf(slots);
  if (count >= Limit.ShrinkableSlots && isSampled(hash, count) && sizeOf(table) < count >> 4) {
    resize(table, count >> 2);
    return remove(table, key);
  }
  addToTally(addressIn(table.tally), -1);
  // A later key moves into the gap if the gap lies on the way from its home.
  const mask = count - 1;
  for (
    let slot = (gap + 1) & mask, other;
    slot !== gap && (other = hashAt(slots, slot)) >= 0;
    slot = (slot + 1) & mask
  ) {
    if (((slot - homeOf(other, count)) & mask) < ((slot - gap) & mask)) continue;
    copyCells(slots, slot * Slot.Size, slots, gap * Slot.Size, Slot.Size);
    gap = slot;
  }
  clearCells(slots, gap * Slot.Size, (gap + 1) * Slot.Size);
  return true;
}

export function clear(table: HashTable): void {
  const slots = newTable<Slots>(Limit.FewestSlots * Slot.Size);
  table.tally = objectAt<Table<number>>(newTally());
  table.slots = slots;
}

function resize(table: HashTable, count: number): void {
  const old = table.slots;
  const slots = newTable<Slots>(count * Slot.Size);
  for (let from = 0, end = countOf(old); from < end; from++) {
    const hash = hashAt(old, from);
    if (hash < 0) continue;
    let to = homeOf(hash, count);
    while (hashAt(slots, to) >= 0) to = (to + 1) & (count - 1);
    copyCells(old, from * Slot.Size, slots, to * Slot.Size, Slot.Size);
  }
  table.slots = slots;
}

const precedes = (hash: number, rank: number, otherHash: number, otherRank: number): boolean =>
  hash < otherHash || (hash === otherHash && rank < otherRank);

export function stepAfter(table: HashTable, position: Position, yields: Yields): Step<Position, unknown> | undefined {
  const slots = table.slots;
  const count = countOf(slots);
  let at = -1;
  let hash = 1 << HASH_BITS;
  let rank = 0;
  // Past the last slot come the keys that have wrapped round. No key lies beyond a free slot from its home.
  for (let i = homeOf(Math.max(position.hash, 0), count); i < count * 2; i++) {
    const slot = i & (count - 1);
    const found = hashAt(slots, slot);
    if (found < 0 && (at >= 0 || i >= count)) break;
    if (found < 0 || found < position.hash || found > hash || homeOf(found, count) > i) continue;
    const foundRank = rankAt(slots, slot * Slot.Size + Slot.Key);
    if (!precedes(position.hash, position.rank, found, foundRank) || !precedes(found, foundRank, hash, rank)) continue;
    at = slot * Slot.Size;
    hash = found;
    rank = foundRank;
  }
  if (at < 0) return undefined;
  const key = yields === "values" ? undefined : valueAt(slots, at + Slot.Key);
  const value = yields === "keys" ? key : valueAt(slots, at + Slot.Value);
  return { position: { hash, rank }, value: yields === "entries" ? [key, value] : value };
}
