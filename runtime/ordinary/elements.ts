// Undo entries for a run of an array's elements. The arrays here have passed `isPlainArray`.
import { knowsProxies } from "../host.js";
import { record, scopeStamp } from "../transaction/journal.js";
import { isIndex } from "./key-order.js";
import { restoreAbsence, restoreLength, restoreValue } from "./properties.js";
import { refuse } from "./refusal.js";
import { peek, poke } from "./stored.js";

/** Up to this many elements are logged one by one. */
const SHORT = 32;

/** The scope in which all of an array from some index on was last saved. */
const tails = new WeakMap<object, { readonly stamp: number; readonly from: number }>();

/** Visits the indices that are not holes, without counting through a vast sparse array. */
function eachIndex(array: readonly unknown[], from: number, visit: (index: number) => void): void {
  let holes = 0;
  let index = from;
  for (; index < array.length && holes < 1024 + (index - from) * 0.9; index++) {
    if (peek(array, index) !== undefined || Object.hasOwn(array, index)) visit(index);
    else holes++;
  }
  if (index >= array.length) return;
  for (const key of Object.getOwnPropertyNames(array)) if (isIndex(key) && Number(key) >= index) visit(Number(key));
}

export function restoreTail(array: unknown[], from: number, tail: readonly unknown[]): void {
  tails.delete(array);
  poke(array, "length", from + tail.length);
  eachIndex(array, from, (index) => Object.hasOwn(tail, index - from) || Reflect.deleteProperty(array, index));
  eachIndex(tail, 0, (index) => poke(array, from + index, tail[index]));
}

export function copyTail(array: readonly unknown[], from: number): unknown[] {
  // `slice` would run a subclass's constructor, and count through a sparse array.
  const plain = knowsProxies && (array.constructor as unknown) === Array;
  if (plain && array.length - from < 2 ** 24) return Array.prototype.slice.call(array, from);
  const tail: unknown[] = [];
  eachIndex(array, from, (index) => (tail[index - from] = peek(array, index)));
  tail.length = array.length - from;
  return tail;
}

/** Saves the length, and the elements in a range. */
export function saveElements(array: unknown[], from: number, to: number): void {
  if (to - from > SHORT) return saveTail(array, from);
  record(restoreLength, array, array.length, undefined);
  for (let index = from; index < to; index++) saveElement(array, index);
}

export function saveElement(array: unknown[], index: number): void {
  const value = peek(array, index);
  if (value !== undefined || Object.hasOwn(array, index)) record(restoreValue, array, index, value);
  else record(restoreAbsence, array, index, undefined);
}

function saveTail(array: unknown[], wanted: number): void {
  const saved = tails.get(array);
  const again = saved !== undefined && saved.stamp >= scopeStamp();
  if (again && saved.from <= wanted) return;
  // No scope copies an array more than twice.
  const from = again ? 0 : wanted;
  record(restoreTail, array, from, copyTail(array, from));
  tails.set(array, { stamp: scopeStamp(), from });
}

/** Before an array is shortened. */
export function requireRegrowth(array: unknown[]): void {
  if (Object.isExtensible(array) || Object.isSealed(array)) return;
  refuse("removed elements from an array that is not extensible, where they could never be put back");
}

/** Before `length` is set. */
export function saveForLength(array: unknown[], length: unknown): void {
  // Converting anything else to a number could run code, which must happen only once.
  const from = typeof length === "number" ? length >>> 0 : 0;
  if (from < array.length) requireRegrowth(array);
  saveElements(array, from, array.length);
}
