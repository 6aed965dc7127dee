// Undo entries for WeakMaps and WeakSets.
import { isWeakSet } from "../host.js";
import { absolute, record } from "../transaction/journal.js";

const { has: mapHas, get: mapGet, set: mapSet, delete: mapDelete } = WeakMap.prototype;
const { has: setHas, add: setAdd, delete: setDelete } = WeakSet.prototype;

/** Stands for the value of a key that a collection does not have. */
export const ABSENT = Symbol("absent");

export function weakEntry(collection: object, key: object): unknown {
  if (isWeakSet(collection)) return setHas.call(collection, key) ? key : ABSENT;
  return mapHas.call(collection, key) ? mapGet.call(collection, key) : ABSENT;
}

export const restoreWeakEntry = absolute((collection: object, key: object, value: unknown) => {
  const isSet = isWeakSet(collection);
  const change = value === ABSENT ? (isSet ? setDelete : mapDelete) : isSet ? setAdd : mapSet;
  Reflect.apply(change, collection, [key, value]);
});

export function saveWeakEntry(collection: object, key: object): void {
  record(restoreWeakEntry, collection, key, weakEntry(collection, key));
}
