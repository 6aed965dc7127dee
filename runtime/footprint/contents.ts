// Captures of what built-in objects hold apart from their properties.
import { viewOf } from "../buffers/views.js";
import { isArrayBuffer, isDate, isMap, isProxy, isSet, isWeakMap, isWeakSet } from "../host.js";
import { type Family, get, has, maps, sets } from "../ordinary/collections.js";
import { timeOf } from "../ordinary/dates.js";
import { pendingOf } from "../ordinary/deletions.js";
import { peek } from "../ordinary/stored.js";
import { ABSENT, weakEntry } from "../ordinary/weak.js";
import { type Baseline, expectList, expectResult } from "./baseline.js";
import { WHOLE } from "./locations.js";
import { captureProperties, isSharedData } from "./properties.js";

/** Some bytes of a buffer. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** A longer array is surely sparse, and is not counted through. */
const MOST_COUNTED = 2 ** 26;

const familyOf = (object: object): Family | undefined => (isMap(object) ? maps : isSet(object) ? sets : undefined);

function entryOf(family: Family, collection: object, key: unknown): unknown {
  const value = get(family, collection, key);
  return value !== undefined || has(family, collection, key) ? value : ABSENT;
}

const mapHolds = (map: object, key: unknown, was: unknown): boolean => Object.is(entryOf(maps, map, key), was);
const setHolds = (set: object, key: unknown, was: boolean): boolean => has(sets, set, key) === was;
const weakHolds = (collection: object, key: object, was: unknown): boolean =>
  Object.is(weakEntry(collection, key), was);

export function captureEntry(baseline: Baseline, collection: object, key: unknown): void {
  if (isMap(collection)) {
    baseline.expect(mapHolds, collection, key, entryOf(maps, collection, key));
  } else if (isSet(collection)) {
    baseline.expect(setHolds, collection, key, has(sets, collection, key));
  } else if (isWeakMap(collection) || isWeakSet(collection)) {
    baseline.expect(weakHolds, collection, key as object, weakEntry(collection, key as object));
  }
}

/** Keys and values by turns, as a transaction sees them. */
function listEntries(family: Family, collection: object): unknown[] {
  const pending = pendingOf(collection);
  const list: unknown[] = [];
  const values = family.values(collection);
  for (const key of family.keys(collection)) {
    const { value } = values.next();
    if (!pending?.gone.has(key)) list.push(key, value);
  }
  for (const { key, value, live } of pending?.tail ?? []) if (live) list.push(key, family === sets ? key : value);
  return list;
}

const elementOf = (array: readonly unknown[], index: number): unknown => {
  const value = peek(array, index);
  return value !== undefined || index in array ? value : ABSENT;
};

function hasElements(array: readonly unknown[], _: unknown, was: readonly unknown[]): boolean {
  if (array.length !== was.length) return false;
  for (let index = 0; index < was.length; index++) if (!Object.is(elementOf(array, index), was[index])) return false;
  return true;
}

function captureElements(baseline: Baseline, array: readonly unknown[]): void {
  const elements: unknown[] = [];
  for (let index = 0; index < array.length; index++) elements.push(elementOf(array, index));
  baseline.expect(hasElements, array, WHOLE, elements);
}

/** Those of the bytes that are there: a buffer may have shrunk, or have been transferred. */
export function bytesOf(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array {
  const count = Math.min(length, buffer.byteLength - offset);
  return count > 0 ? new Uint8Array(buffer, offset, count) : new Uint8Array(0);
}

function hasBytes(_: object, __: unknown, was: { find: () => Uint8Array; bytes: Uint8Array }): boolean {
  const bytes = was.find();
  if (bytes.length !== was.bytes.length) return false;
  for (let index = 0; index < bytes.length; index++) if (bytes[index] !== was.bytes[index]) return false;
  return true;
}

function expectBytes(baseline: Baseline, buffer: ArrayBufferLike, key: unknown, find: () => Uint8Array): void {
  baseline.expect(hasBytes, buffer, key, { find, bytes: find().slice() });
}

export function captureBytes(baseline: Baseline, buffer: ArrayBufferLike, { offset, length }: Span): void {
  expectBytes(baseline, buffer, offset, () => bytesOf(buffer, offset, length));
}

function captureView(baseline: Baseline, target: ArrayBufferView): void {
  const view = viewOf(target);
  const find = (): Uint8Array => bytesOf(view.buffer, view.offsetOf(0), view.length * view.elementSize);
  if (view.buffer.byteLength !== 0) expectBytes(baseline, view.buffer, WHOLE, find);
  else expectResult(baseline, view.buffer, WHOLE, () => view.buffer.byteLength);
}

export function captureContents(baseline: Baseline, object: object): void {
  if (isSharedData(object)) return;
  if (Array.isArray(object) && !isProxy(object) && object.length <= MOST_COUNTED) {
    return captureElements(baseline, object);
  }
  if (ArrayBuffer.isView(object)) return captureView(baseline, object);
  const family = familyOf(object);
  if (family !== undefined) expectList(baseline, object, WHOLE, () => listEntries(family, object));
  else if (isDate(object)) expectResult(baseline, object, WHOLE, () => timeOf(object));
  else if (isArrayBuffer(object)) expectBytes(baseline, object, WHOLE, () => bytesOf(object, 0, Infinity));
  else captureProperties(baseline, object);
}
