// `array[i]` and `array.length` on a SharedArray: what compiled code calls, and what catches uncompiled code.
import { readElement, writeView } from "../buffers/abi.js";
import { brandKey } from "../contract/abi.js";
import { ownClassId } from "../contract/collections.js";
import { describe } from "../errors.js";
import { exceeds, pastLimit, Share } from "../limits.js";
import { sizeOf } from "../memory/allocator.js";
import { bus, isInteger, isTagged, payload, putInteger, putPayload } from "../memory/bus.js";
import { Payload, Tag } from "../memory/layout.js";
import { saw } from "../ordinary/reads.js";
import { write } from "../ordinary/writes.js";
import { load, loadAddress, store, storeAddress } from "../transaction/access.js";
import { atomicStep } from "../transaction/attempt.js";
import { addressIn, addressOf } from "./handles.js";
import { holdsInstance } from "./loans.js";
import { box, cast, type Reference, unbox } from "./references.js";
import { allocateTable, clearCells, copyCells, objectAt } from "./tables.js";
import { decode, encode } from "./values.js";

/** The fields that SharedArray declares. The cells of its table hold `undefined` from the length on. */
const enum Field {
  Length = 1,
  Items,
}

export const ITEM_LABEL = "An element of a SharedArray";

const BRAND = Symbol.for(brandKey(ownClassId("SharedArray")));
const SMALLEST_TABLE = 4;
const LONGEST = 2 ** 32 - 1;

type Properties = Record<PropertyKey, unknown>;

const isIndex = (key: unknown): key is number => typeof key === "number" && key >>> 0 === key && key !== LONGEST;

const lengthAt = (array: number): number => loadAddress(array + Field.Length);

/** Puts an element on the bus. */
function loadItem(array: number, index: number): void {
  // The table's size bounds the index, so that a read does not conflict with a push.
  const table = loadAddress(array + Field.Items);
  if (index < sizeOf(table) - 1) load(table + 1 + index);
  else putPayload(Payload.Undefined);
}

function itemAt(array: number, index: number): unknown {
  loadItem(array, index);
  return isInteger() ? payload() : bus[0] > Tag.Ceiling ? bus[0] : decode();
}

/** If it throws, it has changed nothing. */
export function resizeItems(array: number, length: number): void {
  if (length >>> 0 !== length) throw new RangeError("Invalid array length");
  const before = lengthAt(array);
  const table = loadAddress(array + Field.Items);
  const capacity = sizeOf(table) - 1;
  if (length > capacity || (length < capacity >> 2 && capacity > 16 * SMALLEST_TABLE)) {
    const wanted = length > capacity ? Math.max(length, capacity * 2) : length * 2;
    const next = allocateTable(Math.max(wanted, SMALLEST_TABLE));
    copyCells(objectAt(table), 0, objectAt(next), 0, Math.min(before, length));
    storeAddress(array + Field.Items, next);
  } else if (length < before) {
    clearCells(objectAt(table), length, before);
  }
  // No table has room for a length that is not such an integer.
  putInteger(length);
  store(array + Field.Length);
}

/** Before the elements of an array-like are gathered in an ordinary array, which V8 would die of rather than refuse. */
export function checkListable(length: number): void {
  if (length > LONGEST || !exceeds(length, Share.ListedItem)) return;
  const fix = "Set the length of an empty SharedArray, and then fill it.";
  throw pastLimit(Share.ListedItem, "SharedArray.from cannot take a length of over #.", fix);
}

/** Takes the element from the bus. */
function storeItem(array: number, index: number): void {
  const cell = bus[0];
  // An element that is defined lies within the length, which then need not be read.
  loadItem(array, index);
  if (isTagged() && payload() === Payload.Undefined && index >= lengthAt(array)) resizeItems(array, index + 1);
  const table = loadAddress(array + Field.Items);
  bus[0] = cell;
  store(table + 1 + index);
}

function setItem(array: number, index: number, value: unknown): void {
  encode(value, ITEM_LABEL);
  storeItem(array, index);
}

const isArray = (array: Reference): boolean => (array as Properties)[BRAND] !== undefined;

/** Only inside a transaction, since a handle that was disposed of may lose its address as one begins. */
function arrayIn(array: Reference): number {
  // The lookup of the brand sees only arrays, and is faster than that in `addressOf`, which throws for a lost address.
  const address = (array as Properties)[BRAND];
  return typeof address === "number" ? addressIn(array as object, address) : (addressOf(array) as number);
}

const readThrough = (array: Reference, index: number): unknown => itemAt(arrayIn(array), index);
const writeThrough = (array: Reference, index: number, value: unknown): void => setItem(arrayIn(array), index, value);

export function readItem(array: Reference, key: unknown): unknown {
  if (!isIndex(key)) return readElement(saw(box(array), key), key);
  if (typeof array === "number") return itemAt(array, key);
  return isArray(array) ? atomicStep(readThrough, array, key, undefined) : readElement(saw(array, key), key);
}

export function writeItem<T>(array: Reference, key: unknown, value: T): T {
  if (isIndex(key) && typeof array === "number") setItem(array, key, value);
  else if (isIndex(key) && isArray(array)) atomicStep(writeThrough, array, key, value);
  else writeElsewhere(box(array) as Properties, key as PropertyKey, value);
  return value;
}

/** For another kind of key, or an object that a type assertion has passed off as a SharedArray. */
function writeElsewhere(object: Properties, key: PropertyKey, value: unknown): void {
  if (!writeView(object, key, value)) write(object, key)[key] = value;
}

/** For an element whose type is the shared class of that brand. */
export function readItemReference(array: Reference, key: unknown, brand: symbol): Reference {
  if (typeof array === "number" && isIndex(key)) {
    loadItem(array, key);
    if (holdsInstance()) return cast(payload(), brand);
  }
  const value = readItem(array, key);
  return unbox(value, (value as Properties | undefined)?.[brand]);
}

export function writeItemReference(array: Reference, key: unknown, value: Reference): Reference {
  if (typeof array === "number" && typeof value === "number" && isIndex(key)) {
    putPayload(value);
    storeItem(array, key);
  } else {
    writeItem(array, key, box(value));
  }
  return value;
}

export function readLength(array: Reference): unknown {
  return typeof array === "number" ? lengthAt(array) : (array as Properties).length;
}

function indexIn(key: string | symbol): number | undefined {
  const index = typeof key === "string" ? Number(key) : undefined;
  return isIndex(index) && String(index) === key ? index : undefined;
}

/** Ends a prototype chain with a proxy, which sees the indices that no object on the chain has. */
export function catchIndices(prototype: object): void {
  const isInstance = (receiver: object): boolean => addressOf(receiver) !== undefined && isArray(receiver);
  const traps: ProxyHandler<object> = {
    get(target, key, receiver) {
      const index = indexIn(key);
      return index !== undefined && isInstance(receiver)
        ? readItem(receiver, index)
        : Reflect.get(target, key, receiver);
    },
    set(target, key, value, receiver) {
      if (!isInstance(receiver)) return Reflect.set(target, key, value, receiver);
      const index = indexIn(key);
      if (index === undefined) throw new TypeError(`${describe(key)} is not an index of a SharedArray`);
      writeItem(receiver, index, value);
      return true;
    },
    // This trap is not told the receiver. Array's generic methods would skip every element if it said no.
    has: (target, key) => indexIn(key) !== undefined || key in target,
  };
  Object.setPrototypeOf(prototype, new Proxy({}, traps));
}
