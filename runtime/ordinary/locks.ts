// Freezing, sealing and making a property non-configurable cannot be undone. Unless the scope made the object, they
// wait for the commit, and until then the writes that they forbid are turned away here.
import { record, whenSettled } from "../transaction/journal.js";

export const enum Integrity {
  Open,
  NonExtensible,
  Sealed,
  Frozen,
}

interface Lock {
  readonly integrity: Integrity;
  /** The properties that are to become non-configurable. */
  readonly keys: Set<PropertyKey>;
}

const locks = new Map<object, Lock>();

export const anyLocks = (): boolean => locks.size !== 0;
export const isLocked = (object: object): boolean => locks.size !== 0 && locks.has(object);
export const integrityOf = (object: object): Integrity => locks.get(object)?.integrity ?? Integrity.Open;

const canonical = (key: PropertyKey): PropertyKey => (typeof key === "symbol" ? key : String(key));

function applyLocks(): void {
  for (const [object, { integrity, keys }] of locks) {
    for (const key of keys) Reflect.defineProperty(object, key, { configurable: false });
    if (integrity === Integrity.Frozen) Object.freeze(object);
    else if (integrity === Integrity.Sealed) Object.seal(object);
    else if (integrity === Integrity.NonExtensible) Object.preventExtensions(object);
  }
  locks.clear();
}

export function restoreLock(object: object, lock: Lock | undefined, addedKey: PropertyKey | undefined): void {
  if (lock === undefined) locks.delete(object);
  else locks.set(object, lock);
  if (addedKey !== undefined) lock?.keys.delete(addedKey);
}

/** Raises an object's integrity, or with a key fixes that property, as of the commit. */
export function lock(object: object, integrity: Integrity, key?: PropertyKey): void {
  const old = locks.get(object);
  const keys = old?.keys ?? new Set();
  const addedKey = key === undefined || keys.has(canonical(key)) ? undefined : canonical(key);
  record(restoreLock, object, old, addedKey);
  if (addedKey !== undefined) keys.add(addedKey);
  locks.set(object, { integrity: Math.max(integrity, old?.integrity ?? Integrity.Open), keys });
  whenSettled(applyLocks);
}

/** Whether an own property is to become non-configurable. */
export function isFixed(object: object, key: PropertyKey): boolean {
  const lock = locks.get(object);
  if (lock === undefined || !Object.hasOwn(object, key)) return false;
  return lock.integrity >= Integrity.Sealed || lock.keys.has(canonical(key));
}

/** Whether the value of an own data property may be set, or the property added. */
export function mayStore(object: object, key: PropertyKey): boolean {
  return integrityOf(object) < (Object.hasOwn(object, key) ? Integrity.Frozen : Integrity.NonExtensible);
}
