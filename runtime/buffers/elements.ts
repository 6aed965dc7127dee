// `a[key]`, where `a` may be a typed array. Compiled code makes the access itself wherever it can, so that V8 sees one
// kind of array at each place:
//
//   (value = a[key], isCurrent(a) ? value : loaded(a, key)[0])
//   mayStoreRaw(a, key) ? a[key] = value : writeView(a, key, value) ? value : (an ordinary write)
import { active, Flag, tx } from "../descriptor.js";
import { htmMakeRoom, htmSaveLoaded } from "../engines/htm.js";
import type { Region } from "../engines/region.js";
import { wasValid } from "../engines/signature.js";
import { Written } from "../engines/trail.js";
import { bus } from "../memory/bus.js";
import { record, scopeStamp } from "../transaction/journal.js";
import { loadLane, readsInPlace, storeLane } from "./barriers.js";
import { saveRange, saveWholeIfBusy } from "./ranges.js";
import { type Element, isTypedArray, known, type TypedArray, type View, viewOf } from "./views.js";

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

/** Whether the plain load that was just made of an element, if that is what it was, needs no barrier. */
export function isCurrent(target: unknown): boolean {
  // An attempt that will check the clock at its end in any case need not ask whether the array is shared.
  return target === known.privateArray || (tx.touched && wasValid(Written.Buffer)) || needsNoBarrier(target);
}

function needsNoBarrier(target: unknown): boolean {
  if (tx.depth === 0 || !ArrayBuffer.isView(target)) return true;
  if (viewOf(target).region !== undefined) return readsInPlace();
  known.privateArray = target;
  return true;
}

/** An array that starts with the element, and is of the same type if it can be, so that no number is boxed. */
export function loaded(target: ArrayBufferView, key: unknown): ArrayLike<unknown> {
  const view = viewOf(target);
  if (typeof key !== "number" || !view.sharesNumbers || !view.has(key)) return [readValue(target, key)];
  loadLane(view.region as Region, view.offsetOf(key), view.elementSize);
  return view.lane;
}

export function readElement(target: unknown, key: unknown): unknown {
  if (!ArrayBuffer.isView(target)) return (target as Indexable)[key as PropertyKey];
  // A load of its own, so that V8 sees only typed arrays there.
  if (typeof key === "number") {
    const value = (target as TypedArray)[key];
    if (isCurrent(target)) return value;
  }
  return readValue(target, key);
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
  if (view.region === undefined) return array[index];
  if (!view.has(index)) return undefined;
  loadLane(view.region, view.offsetOf(index), view.elementSize);
  return view.lane[0];
}

/** Whether a plain store to an element may follow, since all that it would take to undo it has been logged. */
export function mayStoreRaw(target: unknown, key: unknown): boolean {
  if (typeof key !== "number" || !ArrayBuffer.isView(target)) return false;
  const view = viewOf(target);
  if (view.savedIn >= scopeStamp()) return true;
  // There is an element, and it is no NaN, which only its bits could restore.
  if (!view.sharesNumbers || !storesInPlace() || !((bus[0] = (target as Float64Array)[key]) >= -Infinity)) return false;
  tx.touched = true;
  htmSaveLoaded(target as Float64Array, key, view.region as Region, view.offsetOf(key), view.form);
  return true;
}

const storesInPlace = (): boolean => tx.depth !== 0 && htmMakeRoom();

/** Makes the assignment if it is to an element of a typed array, and says whether it was. */
export function writeView(target: unknown, key: unknown, value: unknown): boolean {
  if (typeof value === "number" && mayStoreRaw(target, key)) {
    (target as TypedArray)[key as number] = value;
    return true;
  }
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
  if (active() && !(tx.flags & Flag.Async)) saveWholeIfBusy(view);
}
