// What instrumented code calls before it assigns to a property or deletes one.
import { claimElement, isSharedView } from "../buffers/index.js";
import { active } from "../descriptor.js";
import { isProxy, knowsProxies } from "../host.js";
import { isMarked } from "../marks.js";
import { isYoungest } from "../transaction/births.js";
import { record } from "../transaction/journal.js";
import { observing, probe, Read } from "../transaction/probes.js";
import { flushDeletions } from "./deletions.js";
import { saveForLength } from "./elements.js";
import { anyLocks, Integrity, integrityOf, isFixed, isLocked, mayStore } from "./locks.js";
import { restorePrototype, restoreValue, saveAbsence, saveForDeletion } from "./properties.js";
import { refuse } from "./refusal.js";
import { isPlainArray, peek } from "./stored.js";
import { type FieldAccess, restoreFieldVia } from "./variables.js";

type Properties = Record<PropertyKey, unknown>;

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

const { getOwnPropertyDescriptor, getPrototypeOf } = Object;

/** Converts a computed key once, so that its `toString` does not run again at the write. */
export function key(value: unknown): unknown {
  return isObject(value) ? Reflect.ownKeys({ [value as unknown as string]: 0 })[0] : value;
}

/**
 * Logs what `object[key]` holds, and returns what to assign to. That is the object, or else a stand-in that is good
 * for this one assignment, where the undo entry depends on the value assigned.
 */
export function write<T>(object: T, key: PropertyKey, place?: string): T {
  if (!active() || !isObject(object)) return object;
  if (typeof key !== "number") {
    // The one exact way to tell data from an accessor that runs neither a getter nor a proxy's `get` trap.
    const own = getOwnPropertyDescriptor(object, key);
    if (own?.writable === true && key !== "length" && !anyLocks() && !ArrayBuffer.isView(object)) {
      if (!isYoungest(object)) record(restoreValue, object, key, own.value);
      return object;
    }
  } else if (Array.isArray(object) && !isProxy(object) && !anyLocks()) {
    // Descriptors of elements are slow to get.
    const value: unknown = knowsProxies ? object[key] : peek(object, key);
    if (value !== undefined) {
      if (!isYoungest(object)) record(restoreValue, object, key, value);
      return object;
    }
  }
  return writeSlowly(object, key, place) as T;
}

function writeSlowly(object: object, key: PropertyKey, place: string | undefined): object {
  if (isLocked(object) || (key === "length" && Array.isArray(object))) return standIn(object, key);
  const accessor = accessorFor(object, key);
  if (accessor === undefined) saveOwn(object, key);
  else saveForSetter(object, key, accessor, place);
  return object;
}

function standIn(object: object, key: PropertyKey): object {
  return key === "length" ? new LengthStandIn(object) : journaling(object);
}

class LengthStandIn {
  constructor(private readonly target: object) {}

  get length(): unknown {
    if (observing()) probe(Read.Property, this.target, "length");
    return (this.target as Properties).length;
  }

  set length(value: unknown) {
    if (!prepareSet(this.target, "length", value)) throw new TypeError("Cannot assign to read only property 'length'");
    (this.target as Properties).length = value;
  }
}

/** The accessor that an assignment would meet, if any. */
function accessorFor(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  if (typeof key === "number" && ArrayBuffer.isView(object)) return undefined;
  for (let owner: object | null = object; owner !== null; owner = getPrototypeOf(owner) as object | null) {
    const found = getOwnPropertyDescriptor(owner, key);
    if (found !== undefined) return found.writable === undefined ? found : undefined;
  }
  return undefined;
}

const setPrototype = getOwnPropertyDescriptor(Object.prototype, "__proto__")?.set;

/** The setters of `accessor` fields, which do nothing but store the value. */
const autoSetters = new WeakMap<object, FieldAccess>();

export function markAutoAccessor(owner: object, key: PropertyKey): void {
  const { get, set } = getOwnPropertyDescriptor(owner, key) ?? {};
  if (set === undefined) return;
  autoSetters.set(set, (object, value, reads) => (reads ? get?.call(object) : set.call(object, value)));
}

export const isAutoSetter = (set: object | undefined): boolean => set !== undefined && autoSetters.has(set);

function saveForSetter(object: object, key: PropertyKey, { set }: PropertyDescriptor, place?: string): void {
  if (set === undefined || isMarked(set)) return;
  const access = autoSetters.get(set);
  if (access !== undefined) return record(restoreFieldVia, object, access, access(object, undefined, true));
  if (set === setPrototype) return savePrototype(object);
  // Newer engines make `stack` an accessor, the same one on every error.
  if (key === "stack" && set === getOwnPropertyDescriptor(new Error(), key)?.set) {
    return record(restoreValue, object, key, (object as Properties)[key]);
  }
  refuse(`assigned to ${String(key)}, whose setter was not compiled by ts-atomic, so it could not be undone`, place);
}

export function savePrototype(object: object): void {
  if (integrityOf(object) !== Integrity.Open) throw new TypeError("The object is not extensible");
  flushDeletions(object);
  record(restorePrototype, object, undefined, getPrototypeOf(object) as object | null);
}

/** Before the value of an own property is set, or the property added. */
export function saveOwn(object: object, key: PropertyKey): void {
  if (isYoungest(object)) return;
  if (ArrayBuffer.isView(object) && isElementKey(object, key)) {
    // Only a type assertion gets a shared view here, past the barriers.
    if (isSharedView(object)) return claimElement(object, Number(key));
    const value = (object as unknown as Properties)[key];
    if (value !== undefined) record(restoreValue, object, key, value);
    return;
  }
  const own = getOwnPropertyDescriptor(object, key);
  if (own === undefined) saveAbsence(object, key);
  else if (own.writable === true) record(restoreValue, object, key, own.value);
}

function isElementKey(view: ArrayBufferView, key: PropertyKey): boolean {
  return !(view instanceof DataView) && typeof key !== "symbol" && String(Number(key)) === String(key);
}

/**
 * Before a write to a field of a shared class. Types are structural, so what is not an address may be an ordinary
 * object of the same shape.
 */
export function fieldOwner<T>(object: T, key: PropertyKey): T {
  // A symbol stands for a private name.
  if (typeof key === "symbol" && isObject(object) && !(key in object)) {
    throw new TypeError(`Cannot write private member ${key.description} to an object whose class did not declare it`);
  }
  return write(object, key);
}

/** For `super[key] = value`, which ends at the receiver's own property unless it meets a setter further up. */
export function writeOwn<T>(object: T, key: PropertyKey): T {
  if (active() && isObject(object) && !prepareStore(object, key, undefined)) {
    throw new TypeError(`Cannot assign to read only property '${String(key)}'`);
  }
  return object;
}

/** Logs for a store to an own property. Returns false if a lock forbids it. */
export function prepareStore(object: object, key: PropertyKey, value: unknown): boolean {
  if (isLocked(object) && !mayStore(object, key)) return false;
  if (key !== "length" || !Array.isArray(object)) saveOwn(object, key);
  else if (!isYoungest(object)) return prepareLength(object, value);
  return true;
}

function prepareLength(array: unknown[], length: unknown): boolean {
  if (isPlainArray(array) && !isLocked(array)) {
    saveForLength(array, length);
    return true;
  }
  const old = getOwnPropertyDescriptor(array, "length")?.value as number;
  record(restoreValue, array, "length", old);
  for (let i = typeof length === "number" ? length >>> 0 : 0; i < old; i++) if (!prepareDelete(array, i)) return false;
  return true;
}

/** Logs for `Reflect.set(object, key, value, receiver)`. Returns false if a lock forbids it. */
export function prepareSet(object: object, key: PropertyKey, value: unknown, receiver: unknown = object): boolean {
  if (!active() || !isObject(receiver)) return true;
  const accessor = key === "length" && Array.isArray(object) ? undefined : accessorFor(object, key);
  if (accessor === undefined) return prepareStore(receiver, key, value);
  saveForSetter(receiver, key, accessor);
  return true;
}

/** Logs for a deletion. Returns false if a lock forbids it. */
export function prepareDelete(object: object, key: PropertyKey): boolean {
  if (!active() || isYoungest(object) || (ArrayBuffer.isView(object) && isElementKey(object, key))) return true;
  if (isLocked(object) && isFixed(object, key)) return false;
  // Finding nothing to delete is a read.
  if (observing()) probe(Read.Slot, object, key);
  saveForDeletion(object, key);
  return true;
}

export function remove<T>(object: T, key: PropertyKey): T {
  if (isObject(object) && !prepareDelete(object, key)) throw new TypeError(`Cannot delete property '${String(key)}'`);
  return object;
}

/** A view of an object that logs every write, for built-ins that work on anything through its properties. */
export function journaling(object: object): object {
  // Its own target is a blank, or the engine would check each trap's answer against the object.
  return new Proxy(Array.isArray(object) ? [] : {}, {
    get(_, key) {
      if (observing()) probe(Read.Property, object, key);
      return (object as Properties)[key];
    },
    has: (_, key) => key in object,
    set: (_, key, value) => prepareSet(object, key, value) && Reflect.set(object, key, value),
    deleteProperty: (_, key) => prepareDelete(object, key) && Reflect.deleteProperty(object, key),
  });
}
