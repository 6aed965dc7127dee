// The operations of Map and Set inside a transaction, each in constant time.
import { isYoungest } from "../transaction/births.js";
import { absolute, record } from "../transaction/journal.js";
import {
  type Addition,
  beginDeferring,
  isSaved,
  type Natives,
  type Pending,
  pendingOf,
  saveWhole,
} from "./deletions.js";
import { isLocked } from "./locks.js";

export interface Family extends Natives {
  readonly restoreEntry: (collection: object, key: unknown, value: unknown) => void;
  readonly restoreAbsence: (collection: object, key: unknown) => void;
}

function family(natives: Natives): Family {
  return {
    ...natives,
    restoreEntry: absolute(natives.put),
    restoreAbsence: absolute((collection: object, key: unknown) => natives.delete(collection, key)) as () => void,
  };
}

// Taken now: a subclass overrides them, and a program may replace them.
const { has: mapHas, get: mapGet, set: mapSet, delete: mapDelete, clear: mapClear } = Map.prototype;
const { keys: mapKeys, values: mapValues } = Map.prototype;
const { has: setHas, add: setAdd, delete: setDelete, clear: setClear, values: setValues } = Set.prototype;

export const maps: Family = family({
  prototype: Map.prototype,
  size: (map) => Reflect.get(Map.prototype, "size", map),
  has: (map, key) => mapHas.call(map, key),
  get: (map, key) => mapGet.call(map, key),
  put: (map, key, value) => mapSet.call(map, key, value),
  delete: (map, key) => mapDelete.call(map, key),
  clear: (map) => mapClear.call(map),
  keys: (map) => mapKeys.call(map),
  values: (map) => mapValues.call(map),
});

export const sets: Family = family({
  prototype: Set.prototype,
  size: (set) => Reflect.get(Set.prototype, "size", set),
  has: (set, key) => setHas.call(set, key),
  get: (set, key) => (setHas.call(set, key) ? key : undefined),
  put: (set, key) => setAdd.call(set, key),
  delete: (set, key) => setDelete.call(set, key),
  clear: (set) => setClear.call(set),
  keys: (set) => setValues.call(set),
  values: (set) => setValues.call(set),
});

/** A tail with more dead additions than this, and than the collection has entries, is worth a scan to be rid of. */
const MOST_DEAD = 4096;

const needsNoUndo = (collection: object): boolean => isYoungest(collection) || isSaved(collection);

export function has(family: Family, collection: object, key: unknown): boolean {
  const pending = pendingOf(collection);
  if (pending === undefined) return family.has(collection, key);
  return pending.added.has(key) || (!pending.gone.has(key) && family.has(collection, key));
}

export function get(family: Family, collection: object, key: unknown): unknown {
  const pending = pendingOf(collection);
  if (pending === undefined) return family.get(collection, key);
  const addition = pending.added.get(key);
  if (addition !== undefined) return addition.value;
  return pending.gone.has(key) ? undefined : family.get(collection, key);
}

export function put(family: Family, collection: object, key: unknown, value: unknown): void {
  const pending = pendingOf(collection);
  if (pending !== undefined && (pending.gone.has(key) || !family.has(collection, key))) {
    return putInTail(collection, pending, key, value);
  }
  if (pending !== undefined || !needsNoUndo(collection)) {
    const old = family.get(collection, key);
    if (old !== undefined || family.has(collection, key)) record(family.restoreEntry, collection, key, old);
    else record(family.restoreAbsence, collection, key, undefined);
  }
  family.put(collection, key, value);
}

export const restoreAddedValue = absolute((_: object, addition: Addition, value: unknown) => {
  addition.value = value;
});

export function unappend(_: object, { tail, added }: Pending, { key }: Addition): void {
  tail.pop();
  added.delete(key);
}

export function revive(_: object, { added }: Pending, addition: Addition): void {
  addition.live = true;
  added.set(addition.key, addition);
}

export function undelete(_: object, { gone }: Pending, key: unknown): void {
  gone.delete(key);
}

function putInTail(collection: object, pending: Pending, key: unknown, value: unknown): void {
  const old = pending.added.get(key);
  if (old !== undefined) {
    record(restoreAddedValue, collection, old, old.value);
    old.value = value;
    return;
  }
  // A collection stores -0 as 0.
  const addition = { key: key === 0 ? 0 : key, value, live: true };
  record(unappend, collection, pending, addition);
  pending.tail.push(addition);
  pending.added.set(key, addition);
}

/** Where the collection's deletions are to wait, or nothing if they can be done at once. */
function deferral(family: Family, collection: object): Pending | undefined {
  const pending = pendingOf(collection);
  if (pending !== undefined) {
    const dead = pending.tail.length - pending.added.size;
    if (dead < MOST_DEAD || dead < family.size(collection) + pending.added.size) return pending;
  } else if (needsNoUndo(collection)) {
    return undefined;
  } else if (Object.isExtensible(collection) && !isLocked(collection) && collection instanceof Object) {
    return beginDeferring(collection, family);
  }
  saveWhole(collection, family);
  return undefined;
}

function deleteLater(collection: object, pending: Pending, key: unknown): void {
  const addition = pending.added.get(key);
  if (addition !== undefined) {
    record(revive, collection, pending, addition);
    addition.live = false;
    pending.added.delete(key);
  } else if (!pending.gone.has(key)) {
    record(undelete, collection, pending, key);
    pending.gone.add(key);
  }
}

export function remove(family: Family, collection: object, key: unknown): boolean {
  if (!has(family, collection, key)) return false;
  const pending = deferral(family, collection);
  if (pending === undefined) family.delete(collection, key);
  else deleteLater(collection, pending, key);
  return true;
}

export function clear(family: Family, collection: object): void {
  if (family.size(collection) === 0 && pendingOf(collection) === undefined) return;
  const pending = deferral(family, collection);
  if (pending === undefined) return family.clear(collection);
  for (const key of pending.added.keys()) deleteLater(collection, pending, key);
  if (pending.gone.size === family.size(collection)) return;
  for (const key of family.keys(collection)) deleteLater(collection, pending, key);
}
