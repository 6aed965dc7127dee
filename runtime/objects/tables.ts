// The intrinsics of the collections: heap objects whose number of cells is chosen at run time. Only inside a transaction.
//
// In a call of a function of this file, the compiler passes and takes every shared object as its bare address.
import { wasValid } from "../engines/signature.js";
import { allocate, isPrivate, sizeOf } from "../memory/allocator.js";
import { bus, isInteger, isTagged, payload, putPayload } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Kind, Payload, Tag } from "../memory/layout.js";
import { isString } from "../memory/strings.js";
import { load, loadAddress, store, storeAddress, storeWord } from "../transaction/access.js";
import { spend, tick } from "../transaction/progress.js";
import { addressOf } from "./handles.js";
import { sameValueZero } from "./keys.js";
import { decodeLent } from "./loans.js";
import { decode, encode } from "./values.js";

export interface Cells<T> {
  readonly holds?: T;
}

/** It never changes while the object lives, but is no reference: it does not keep the object alive. */
export function addressIn(object: object): number {
  return typeof object === "number" ? object : refuse(object);
}

function refuse(object: object): never {
  // It throws if the object has been reclaimed.
  addressOf(object);
  throw new TypeError("A method of a shared collection was called on another kind of object");
}

const cellOf = (table: object, index: number): number => (table as unknown as number) + 1 + index;

/** Its cells hold `undefined`. Table is the first of the package's own classes. */
export const allocateTable = (capacity: number): number => allocate(Kind.FirstClass, capacity + 1);

export function newTable<T extends object>(capacity: number): T {
  return objectAt(allocateTable(capacity));
}

export function capacityOf(table: object): number {
  return sizeOf(addressIn(table)) - 1;
}

export function referenceAt<T extends object>(table: Cells<T>, index: number): T | undefined {
  return (loadAddress(cellOf(table, index)) || undefined) as T | undefined;
}

export function setReference<T extends object>(table: Cells<T>, index: number, object: T | undefined): void {
  storeAddress(cellOf(table, index), object === undefined ? Payload.Undefined : addressIn(object));
}

export function valueAt<T>(table: Cells<T>, index: number): T {
  load(cellOf(table, index));
  return decode() as T;
}

/** The same, with a loan in place of a handle. The cells of an instance are its fields, parameter properties first. */
export function lentAt(table: object, index: number): unknown {
  load(cellOf(table, index));
  return isInteger() ? payload() : decodeLent();
}

/** For a cell that holds a whole number of 31 bits or nothing, which gives -1. */
export function wholeAt(table: object, index: number): number {
  const at = cellOf(table, index);
  const whole = words[(at << 1) + 1] === Tag.Integer ? words[at << 1] : -1;
  return wasValid(at) ? whole : fetchWhole(at);
}

function fetchWhole(at: number): number {
  load(at);
  return isInteger() ? payload() : -1;
}

/** SameValueZero, with no copy made of a string. */
export function holdsKey(table: object, index: number, key: unknown): boolean {
  load(cellOf(table, index));
  return isInteger() ? payload() === key : isKey(key);
}

function isKey(key: unknown): boolean {
  if (typeof key === "object" && key !== null) return isTagged() && payload() === addressOf(key);
  if (typeof key !== "string") return sameValueZero(decode(), key);
  return isTagged() && payload() > Payload.True && isString(payload(), key);
}

/** A number by which different keys can be ordered. It stays the same for as long as the key is in a table. */
export function rankAt(table: object, index: number): number {
  load(cellOf(table, index));
  // NaN takes the place of an address that no object has.
  if (Number.isNaN(bus[0])) putPayload(Payload.True + 1);
  return bus[0];
}

/** `label` says where the value was to go, should it be refused. */
export function setValue<T>(table: Cells<T>, index: number, value: T, label: string): void {
  if (typeof value === "number" && Object.is(value | 0, value)) {
    return storeWord(cellOf(table, index), Tag.Integer, value);
  }
  encode(value, label);
  store(cellOf(table, index));
}

/** The ranges may overlap. No value is decoded, so none is stored a second time. */
export function copyCells(source: object, from: number, target: object, to: number, count: number): void {
  const first = addressIn(source) + 1 + from;
  const distance = addressIn(target) + 1 + to - first;
  if (source !== target && isPrivate(first + distance)) {
    spend(Math.max(count, 0));
    let at = first;
    for (; at < first + count; at++) {
      cells[at + distance] = cells[at];
      if (!wasValid(at)) break;
    }
    if (at >= first + count) return;
  }
  for (let i = 0; i < count; i++) {
    const at = first + (distance > 0 ? count - 1 - i : i);
    tick();
    load(at);
    store(at + distance);
  }
}

export function swapCells(table: object, a: number, b: number): void {
  load(cellOf(table, a));
  const held = bus[0];
  copyCells(table, b, table, a, 1);
  bus[0] = held;
  store(cellOf(table, b));
}

export function clearCells(table: object, from: number, to: number): void {
  for (let index = from; index < to; index++) {
    tick();
    storeAddress(cellOf(table, index), Payload.Undefined);
  }
}

/** For a table that the runtime has made. */
export function objectAt<T extends object>(address: number): T {
  return address as unknown as T;
}
