// `a[key]`, where `a` may be a typed array. V8 inlines by size, so the two entry points keep only their common case.
import { active, Flag, tx } from "../descriptor.js";
import { htmSaveElement } from "../engines/htm.js";
import type { Region } from "../engines/region.js";
import { bus } from "../memory/bus.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { record } from "../transaction/journal.js";
import { loadLane, readsInPlace, storeLane } from "./barriers.js";
import { saveRange } from "./ranges.js";
import { type Element, isTypedArray, type TypedArray, type View, viewOf } from "./views.js";

type Indexable = Record<PropertyKey, unknown>;

/** Converts a key as JavaScript does, running its `toString` if it has one. */
function propertyKey(key: unknown): string | symbol {
  if (typeof key === "string" || typeof key === "symbol") return key;
  return Reflect.ownKeys({ [key as string]: undefined })[0];
}

/** The index that a typed array takes a key for, even one that it can never have. Other keys are ordinary properties. */
function indexOf(key: string | symbol): number | undefined {
  if (typeof key === "symbol") return undefined;
  if (key === "-0") return NaN;
  return String(Number(key)) === key ? Number(key) : undefined;
}

export function readElement(target: unknown, key: unknown): unknown {
  if (!ArrayBuffer.isView(target)) return (target as Indexable)[key as PropertyKey];
  // A load of its own, so that V8 sees only typed arrays there.
  if (typeof key === "number") {
    const value = (target as TypedArray)[key];
    if (plainLoadWasValid(target)) return value;
  }
  return readValue(target, key);
}

function plainLoadWasValid(target: ArrayBufferView): boolean {
  // An attempt that will check the clock at its end in any case need not ask whether the array is shared.
  if (tx.touched && words[Word.Clock] === tx.snapshot) return true;
  return tx.depth === 0 || viewOf(target).region === undefined || readsInPlace();
}

function readValue(target: ArrayBufferView, key: unknown): unknown {
  if (tx.depth === 0 || !isTypedArray(target)) return Reflect.get(target, key as PropertyKey);
  return typeof key === "number" ? loadElement(target, key) : readByName(target, key);
}

function readByName(target: TypedArray, key: unknown): unknown {
  const name = propertyKey(key);
  const index = indexOf(name);
  return index === undefined ? Reflect.get(target, name) : readElement(target, index);
}

function loadElement(array: TypedArray, index: number): Element | undefined {
  const view = viewOf(array);
  if (!view.has(index)) return undefined;
  loadLane(view.region as Region, view.offsetOf(index), view.elementSize);
  return view.lane[0];
}

/** Makes the assignment if it is to an element of a typed array, and says whether it was. */
export function writeView(target: unknown, key: unknown, value: unknown): boolean {
  if (!ArrayBuffer.isView(target)) return false;
  if (typeof key !== "number" || typeof value !== "number") return writeValue(target, key, value);
  bus[0] = value;
  return writeNumber(target, key);
}

/** Takes the value from the bus, since an argument would be boxed. */
function writeNumber(target: ArrayBufferView, index: number): boolean {
  if (tx.depth !== 0 && !(tx.flags & Flag.OffFastPath) && viewOf(target).sharesNumbers) {
    const array = target as Float64Array;
    // There is an element, and it is no NaN, which only its bits could restore. Taking the lock validates this look.
    if (array[index] >= -Infinity) {
      htmSaveElement(array, index);
      array[index] = bus[0];
      return true;
    }
  }
  return writeValue(target, index, bus[0]);
}

function writeValue(target: ArrayBufferView, key: unknown, value: unknown): boolean {
  if (!isTypedArray(target)) return false;
  if (typeof key !== "number") return writeByName(target, key, value);
  if (tx.depth === 0) {
    target[key] = value as Element;
    return true;
  }
  const view = viewOf(target);
  view.lane[0] = value as Element;
  storeElement(view, key);
  return true;
}

function writeByName(target: TypedArray, key: unknown, value: unknown): boolean {
  const index = indexOf(propertyKey(key));
  return index !== undefined && writeView(target, index, value);
}

/** Takes the value from the lane. */
function storeElement(view: View, index: number): void {
  if (view.region === undefined) storePrivately(view, index);
  else if (view.has(index)) storeLane(view.region, view.offsetOf(index), view.elementSize);
}

function storePrivately(view: View, index: number): void {
  const array = view.target as TypedArray;
  const old = array[index] as Element | undefined;
  if (old === undefined) return;
  // As a number, a NaN may lose bits that an overlapping view can see. An async transaction swaps only bytes.
  if (old !== old || tx.flags & Flag.Async) saveRange(view, index, 1);
  else if (active()) record(view.restoreElement, view.buffer, index, old);
  array[index] = view.lane[0];
}
