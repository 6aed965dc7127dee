// Map, Set, WeakMap and WeakSet.
import { isMap, isSet } from "../../host.js";
import type { Callable } from "../../marks.js";
import { clear, type Family, get, has, maps, put, remove, sets } from "../../ordinary/collections.js";
import { cursor, type Yields } from "../../ordinary/cursor.js";
import { flushDeletions } from "../../ordinary/deletions.js";
import { saveWeakEntry } from "../../ordinary/weak.js";
import { isObject } from "../../ordinary/writes.js";
import { born } from "../../transaction/births.js";
import { unbounded } from "../../transaction/progress.js";
import { callee } from "../checks.js";
import { CheckedIterator } from "../iterable.js";
import { charge } from "./cost.js";
import { membersOf, type Version, type Versions } from "./version.js";

// A receiver of the wrong kind makes the first native call throw, before anything is logged.

function iterator(family: Family, yields: Yields): Version {
  return (_, receiver) => born(cursor(family, receiver as object, yields));
}

function common(family: Family): Versions {
  return {
    has: (_, receiver, args) => has(family, receiver as object, args[0]),
    delete: (_, receiver, args) => remove(family, receiver as object, args[0]),
    clear(_, receiver) {
      charge(family.size(receiver as object));
      clear(family, receiver as object);
    },
    forEach(native, receiver, args) {
      const [callback, thisArg] = args;
      if (typeof callback !== "function") return Reflect.apply(native, receiver, args);
      for (const entry of born(cursor(family, receiver as object, "entries"))) {
        const [key, value] = entry as [unknown, unknown];
        Reflect.apply(callback, thisArg, [value, key, receiver]);
      }
      return undefined;
    },
    keys: iterator(family, "keys"),
    values: iterator(family, family === sets ? "keys" : "values"),
    entries: iterator(family, "entries"),
    "[Symbol.iterator]": iterator(family, family === sets ? "keys" : "entries"),
  };
}

function getOrInsert(map: object, key: unknown, make: (key: unknown) => unknown): unknown {
  if (has(maps, map, key)) return get(maps, map, key);
  const value = make(key === 0 ? 0 : key);
  put(maps, map, key, value);
  return value;
}

/** `union` and its kin read the receiver natively, and the argument through `size`, `has` and `keys`. */
const algebra: Version = (native, receiver, [other], place) => {
  unbounded();
  if (isSet(receiver)) flushDeletions(receiver);
  if (!isObject(other)) return native.call(receiver, other);
  const like = other as Record<string, unknown>;
  const forward = (method: unknown, wrap: (result: unknown) => unknown): unknown =>
    typeof method === "function" ? (...args: unknown[]) => wrap(callee(method, place).apply(like, args)) : method;
  const result = native.call(receiver, {
    size: like.size,
    has: forward(like.has, (found) => found),
    keys: forward(like.keys, (keys) => (isObject(keys) ? new CheckedIterator(keys, place) : keys)),
  });
  return isObject(result) ? born(result) : result;
};

const onWeakEntry: Version = (native, collection, args) => {
  saveWeakEntry(collection as object, args[0] as object);
  return Reflect.apply(native, collection, args);
};

export const collectionVersions = (): Versions => ({
  ...membersOf("Map.prototype", {
    ...common(maps),
    get: (_, map, args) => get(maps, map as object, args[0]),
    set(_, map, args) {
      put(maps, map as object, args[0], args[1]);
      return map;
    },
    getOrInsert: (_, map, [key, value]) => getOrInsert(map as object, key, () => value),
    getOrInsertComputed: (native, map, [key, make]) =>
      isMap(map) && typeof make === "function" ? getOrInsert(map, key, make as Callable) : native.call(map, key, make),
  }),
  ...membersOf("Set.prototype", {
    ...common(sets),
    add(_, set, args) {
      put(sets, set as object, args[0], args[0]);
      return set;
    },
    difference: algebra,
    intersection: algebra,
    isDisjointFrom: algebra,
    isSubsetOf: algebra,
    isSupersetOf: algebra,
    symmetricDifference: algebra,
    union: algebra,
  }),
  ...membersOf("WeakMap.prototype", {
    set: onWeakEntry,
    delete: onWeakEntry,
    getOrInsert: onWeakEntry,
    getOrInsertComputed: onWeakEntry,
  }),
  ...membersOf("WeakSet.prototype", { add: onWeakEntry, delete: onWeakEntry }),
});
