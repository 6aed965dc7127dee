// What instrumented code calls before it reads ordinary data. Each gives back its first argument, and does nothing
// more unless the transaction is an async one.
import { Flag, tx } from "../descriptor.js";
import { isDate, isMap, isProxy, isSet } from "../host.js";
import { isYoungest } from "../transaction/births.js";
import { probe, Read } from "../transaction/probes.js";
import { prototypeOf } from "./deletions.js";
import type { FieldAccess, VariableAccess } from "./variables.js";
import { isObject } from "./writes.js";

export function saw<T>(object: T, key: unknown): T {
  if (tx.flags & Flag.Async) probeKey(Read.Property, object, key);
  return object;
}

export function sawPresence<T>(object: T, key: unknown): T {
  if (tx.flags & Flag.Async) probeKey(Read.Presence, object, key);
  return object;
}

export function sawSlot<T>(object: T, key: unknown): T {
  if (tx.flags & Flag.Async) probeKey(Read.Slot, object, key);
  return object;
}

function probeKey(read: Read, object: unknown, key: unknown): void {
  if (!isObject(object) || isYoungest(object)) return;
  // Converting such a key would run its code a second time.
  if (isObject(key)) probeChain(Read.Properties, object);
  else probe(read, object, key);
}

function probeChain(read: Read, object: object): void {
  for (let owner: object | null = object; owner !== null && owner !== Object.prototype; owner = prototypeOf(owner)) {
    probe(read, owner);
    if (isProxy(owner)) return;
  }
}

function probeWhole(read: Read, value: unknown): void {
  if (isObject(value) && !isYoungest(value)) probe(read, value);
}

export function sawProperties<T>(object: T): T {
  if (tx.flags & Flag.Async) probeWhole(Read.Properties, object);
  return object;
}

export function sawContents<T>(object: T): T {
  if (tx.flags & Flag.Async) probeWhole(Read.Contents, object);
  return object;
}

export function sawOwnKeys<T>(object: T): T {
  if (tx.flags & Flag.Async) probeWhole(Read.Keys, object);
  return object;
}

export function sawPrototype<T>(object: T): T {
  if (tx.flags & Flag.Async) probeWhole(Read.Prototype, object);
  return object;
}

/** For `for...in`. */
export function sawKeys<T>(object: T): T {
  if (tx.flags & Flag.Async && isObject(object)) probeChain(Read.Keys, object);
  return object;
}

/** For a key that is not known yet. */
export function sawAnyProperty<T>(object: T): T {
  if (tx.flags & Flag.Async && isObject(object)) probeChain(Read.Properties, object);
  return object;
}

/** For what is iterated. An iterator of any other kind makes probes of its own. */
export function sawItems<T>(source: T): T {
  if (tx.flags & Flag.Async && (Array.isArray(source) || ArrayBuffer.isView(source))) probeWhole(Read.Contents, source);
  return source;
}

/** For what is turned into a primitive. Methods of the program's make probes of their own. */
export function sawConverted<T>(value: T): T {
  if (tx.flags & Flag.Async && isObject(value)) probeConversion(value, undefined);
  return value;
}

const textOf: FieldAccess = (object) => String(object);

function probeConversion(value: object, enclosing: Set<object> | undefined): void {
  if (isDate(value) || ArrayBuffer.isView(value)) return probe(Read.Contents, value);
  if (!Array.isArray(value)) {
    if (isProxy(value)) return;
    if (value instanceof Error) for (const key of ["name", "message"]) probe(Read.Property, value, key);
    else if (value instanceof URL || value instanceof URLSearchParams) probe(Read.Field, value, textOf);
    return;
  }
  probe(Read.Contents, value);
  // An array joins its elements.
  for (const element of isProxy(value) ? [] : Object.values(value)) {
    if (!isObject(element) || enclosing?.has(element)) continue;
    probeConversion(element, (enclosing ??= new Set()).add(element));
  }
}

const PLAIN: unknown[] = [null, Object.prototype, Array.prototype, Map.prototype, Set.prototype, Date.prototype];

/** For the arguments of vouched code, which may have read any of the records, arrays and collections in them. */
export function sawPlainData(values: readonly unknown[]): void {
  const reached = new Set(values);
  for (const value of reached) {
    if (typeof value !== "object" || value === null || isProxy(value)) continue;
    const isView = ArrayBuffer.isView(value);
    if (!isView && !PLAIN.includes(prototypeOf(value))) continue;
    probe(Read.Contents, value);
    if (isView) continue;
    if (isMap(value)) Map.prototype.forEach.call(value, (one, key) => reached.add(key).add(one));
    else if (isSet(value)) Set.prototype.forEach.call(value, (one) => reached.add(one));
    for (const key of Object.keys(value)) reached.add(Object.getOwnPropertyDescriptor(value, key)?.value);
  }
}

/** `access` is false unless the transaction is an async one, so that no other has to make it. */
export function sawField<T>(object: T, access: FieldAccess | false): T {
  if (access !== false && isObject(object) && !isYoungest(object)) probe(Read.Field, object, access);
  return object;
}

/** Call only while `observing`. */
export function sawVariable(access: VariableAccess, id: string): void {
  probe(Read.Variable, access, id);
}
