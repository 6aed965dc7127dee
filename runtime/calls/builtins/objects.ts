// What Object, Reflect and Error do to an object's properties, prototype and integrity.
import { isSharedView, privateCopy, requireInPlace } from "../../buffers/index.js";
import { flushDeletions, pendingOf } from "../../ordinary/deletions.js";
import { isIndex } from "../../ordinary/key-order.js";
import { Integrity, integrityOf, isFixed, isLocked, lock } from "../../ordinary/locks.js";
import { saveDescriptor } from "../../ordinary/properties.js";
import { refuse } from "../../ordinary/refusal.js";
import {
  isObject,
  journaling,
  key as toKey,
  prepareDelete,
  prepareSet,
  prepareStore,
  saveOwn,
  savePrototype,
} from "../../ordinary/writes.js";
import { isBornInScope } from "../../transaction/births.js";
import { tick } from "../../transaction/progress.js";
import { membersOf, type Version, type Versions } from "./version.js";

type Place = string | undefined;

const keyOf = (value: unknown): PropertyKey => toKey(value) as PropertyKey;

/** Reads a descriptor's fields once, and throws as the built-ins do if they make no sense. */
function toDescriptor(given: unknown): PropertyDescriptor {
  if (!isObject(given)) throw new TypeError(`Property description must be an object: ${String(given)}`);
  const descriptor: Record<string, unknown> = {};
  for (const field of ["enumerable", "configurable", "value", "writable", "get", "set"]) {
    if (field in given) descriptor[field] = (given as Record<string, unknown>)[field];
  }
  Object.defineProperty({}, "probe", descriptor);
  return descriptor;
}

function define(object: object, key: PropertyKey, descriptor: PropertyDescriptor, place: Place): boolean {
  tick();
  if (ArrayBuffer.isView(object) && isIndex(key)) {
    saveOwn(object, key);
    return Reflect.defineProperty(object, key, descriptor);
  }
  const old = Object.getOwnPropertyDescriptor(object, key);
  if (isLocked(object) && (old === undefined ? integrityOf(object) !== Integrity.Open : isFixed(object, key))) {
    if (old === undefined) return false;
    refuse(`redefined ${String(key)} after making it non-configurable`, place, "Define it once, as it is to stay.");
  }
  const staysConfigurable = Boolean("configurable" in descriptor ? descriptor.configurable : old?.configurable);
  if (!staysConfigurable && isBornInScope(object)) return Reflect.defineProperty(object, key, descriptor);
  if (old?.configurable === false) {
    if (old.writable && "writable" in descriptor && !descriptor.writable) {
      refuse(`made the non-configurable property ${String(key)} read-only, which could not be undone`, place);
    }
    if ("value" in descriptor && !prepareStore(object, key, descriptor.value)) return false;
    return Reflect.defineProperty(object, key, descriptor);
  }
  saveDescriptor(object, key);
  if (!Reflect.defineProperty(object, key, { ...descriptor, configurable: true })) return false;
  if (!staysConfigurable) lock(object, Integrity.Open, key);
  return true;
}

function defineOrThrow(object: object, key: PropertyKey, descriptor: PropertyDescriptor, place: Place): void {
  if (!define(object, key, descriptor, place)) throw new TypeError(`Cannot define property ${String(key)}`);
}

/** Leaves a first argument that is no object to the built-in, which ignores it or has the right error. */
function onObject(version: (object: object, args: unknown[], place: Place) => unknown): Version {
  return (native, receiver, args, place) =>
    isObject(args[0]) ? version(args[0], args, place) : Reflect.apply(native, receiver, args);
}

const REACHED = [
  (): boolean => true,
  (object: object) => !Object.isExtensible(object),
  Object.isSealed,
  Object.isFrozen,
];

const hasReached = (object: object, integrity: Integrity): boolean =>
  integrityOf(object) >= integrity || REACHED[integrity](object);

function raise(integrity: Integrity): Version {
  return (native, receiver, args, place) => {
    const [object] = args;
    if (!isObject(object)) return Reflect.apply(native, receiver, args);
    flushDeletions(object);
    if (isBornInScope(object) || REACHED[integrity](object)) return Reflect.apply(native, receiver, args);
    // The engine may decline, and at the commit that would be too late.
    if (ArrayBuffer.isView(object)) refuse("froze or sealed a typed array, which could not be undone", place);
    lock(object, integrity);
    return native === Reflect.preventExtensions ? true : object;
  };
}

const getPrototypeOf: Version = (native, receiver, args) =>
  pendingOf(args[0] as object)?.prototype ?? Reflect.apply(native, receiver, args);

const setPrototypeOf: Version = (native, receiver, args) => {
  if (isObject(args[0])) {
    if (native === Reflect.setPrototypeOf && integrityOf(args[0]) !== Integrity.Open) return false;
    savePrototype(args[0]);
  }
  return Reflect.apply(native, receiver, args);
};

const isExtensible = onObject((object) => !hasReached(object, Integrity.NonExtensible));

function defineAccessor(half: "get" | "set"): Version {
  return (native, receiver, args, place) => {
    if (!isObject(receiver) || typeof args[1] !== "function") return Reflect.apply(native, receiver, args);
    return defineOrThrow(receiver, keyOf(args[0]), { [half]: args[1], enumerable: true, configurable: true }, place);
  };
}

export const objectVersions = (): Versions => ({
  ...membersOf("Object", {
    assign: onObject((target, [, ...sources]) => {
      Object.assign(
        journaling(target),
        ...sources.map((source) => (isSharedView(source) ? privateCopy(source) : source)),
      );
      return target;
    }),
    defineProperty: onObject((object, [, key, descriptor], place) => {
      defineOrThrow(object, keyOf(key), toDescriptor(descriptor), place);
      return object;
    }),
    defineProperties: onObject((object, [, properties], place) => {
      if (properties === null || properties === undefined) return Object.defineProperties(object, properties as never);
      const given = { ...properties } as Record<PropertyKey, unknown>;
      const descriptors = Reflect.ownKeys(given).map((key) => [key, toDescriptor(given[key])] as const);
      for (const [key, descriptor] of descriptors) defineOrThrow(object, key, descriptor, place);
      return object;
    }),
    freeze: raise(Integrity.Frozen),
    seal: raise(Integrity.Sealed),
    preventExtensions: raise(Integrity.NonExtensible),
    isFrozen: onObject((object) => hasReached(object, Integrity.Frozen)),
    isSealed: onObject((object) => hasReached(object, Integrity.Sealed)),
    isExtensible,
    getPrototypeOf,
    setPrototypeOf,
  }),
  "Object.prototype.__defineGetter__": defineAccessor("get"),
  "Object.prototype.__defineSetter__": defineAccessor("set"),
  ...membersOf("Reflect", {
    defineProperty: onObject((object, [, key, given], place) => define(object, keyOf(key), toDescriptor(given), place)),
    deleteProperty: onObject((object, args) => {
      const key = keyOf(args[1]);
      return prepareDelete(object, key) && Reflect.deleteProperty(object, key);
    }),
    set: onObject((object, args) => {
      const [key, value, receiver] = [keyOf(args[1]), args[2], args.length > 3 ? args[3] : object];
      if (isSharedView(object)) requireInPlace();
      return prepareSet(object, key, value, receiver) && Reflect.set(object, key, value, receiver);
    }),
    preventExtensions: raise(Integrity.NonExtensible),
    isExtensible,
    getPrototypeOf,
    setPrototypeOf,
  }),
  "Error.captureStackTrace": (native, receiver, args) => {
    const [object] = args;
    if (isObject(object)) {
      // Where `stack` is an accessor, the text is kept apart from the property.
      if (Object.getOwnPropertyDescriptor(object, "stack")?.set !== undefined) prepareSet(object, "stack", undefined);
      saveDescriptor(object, "stack");
    }
    return Reflect.apply(native, receiver, args);
  },
});
