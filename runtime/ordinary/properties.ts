// Undo entries for one property. Each says what was there, not what was done: the write that it precedes may never
// happen, and its right-hand side may first change the same object.
import { isProxy, knowsProxies } from "../host.js";
import { absolute, record } from "../transaction/journal.js";
import { isIndex, noteAddition, saveOrder } from "./key-order.js";
import { refuse } from "./refusal.js";
import { poke } from "./stored.js";

export const restoreValue = absolute((object: object, key: PropertyKey, value: unknown) => {
  // A proxy's `set` trap has seen the write once, and has logged whatever else it did.
  if (!isProxy(object)) poke(object, key, value);
  else if (Object.hasOwn(object, key)) Reflect.defineProperty(object, key, { value });
});

export const restoreAbsence = absolute((object: object, key: PropertyKey) => {
  if (Object.hasOwn(object, key)) Reflect.deleteProperty(object, key);
});

/** Keyed by the length, since it also stands for the absence of everything beyond. */
export const restoreLength = absolute((array: object, length: number) => {
  Reflect.defineProperty(array, "length", { value: length });
});

export function restoreDescriptor(object: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
  Reflect.defineProperty(object, key, descriptor);
}

export const restorePrototype = absolute((object: object, _: undefined, prototype: object | null) => {
  Reflect.setPrototypeOf(object, prototype);
});

/** For a key that the object does not have. */
export function saveAbsence(object: object, key: PropertyKey): void {
  if (Array.isArray(object) && isIndex(key)) {
    const isPlain = knowsProxies && !isProxy(object);
    const length: number = isPlain ? object.length : Object.getOwnPropertyDescriptor(object, "length")?.value;
    if (Number(key) >= length) return record(restoreLength, object, length, undefined);
  }
  noteAddition(object, key);
  record(restoreAbsence, object, key, undefined);
}

/** Before a property is defined, whatever it is now. */
export function saveDescriptor(object: object, key: PropertyKey): void {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  if (descriptor === undefined) saveAbsence(object, key);
  else record(restoreDescriptor, object, key, descriptor);
}

/** Before a property is deleted. */
export function saveForDeletion(object: object, key: PropertyKey): void {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  if (!descriptor?.configurable) return;
  if (!Object.isExtensible(object)) {
    refuse(`deleted ${String(key)} from an object that is not extensible, where it could never be put back`);
  }
  if (!isIndex(key)) saveOrder(object);
  record(restoreDescriptor, object, key, descriptor);
}
