// Captures of properties. They go by descriptors, so as to run no getter of the program's.
import { isSharedView } from "../buffers/index.js";
import { isProxy } from "../host.js";
import { isMarked } from "../marks.js";
import { isOwnHandle } from "../objects/handles.js";
import { logicalSize, prototypeOf } from "../ordinary/deletions.js";
import { isIndex } from "../ordinary/key-order.js";
import { peek } from "../ordinary/stored.js";
import { isAutoSetter } from "../ordinary/writes.js";
import { type Baseline, expectList, expectResult, resultOf } from "./baseline.js";
import { WHOLE } from "./locations.js";

const { getOwnPropertyDescriptor, hasOwn, isExtensible } = Object;

/** `Object.is`, without a call in the common case. */
const is = (one: unknown, other: unknown): boolean => (one === other && one !== 0) || Object.is(one, other);

/** The engine looks after shared data. */
export const isSharedData = (object: object): boolean => isOwnHandle(object) || isSharedView(object);

const hasElement = (object: object, key: PropertyKey, value: unknown): boolean => is(peek(object, key), value);

const lacks = (object: object, key: PropertyKey, prototype: object | null): boolean =>
  !hasOwn(object, key) && prototypeOf(object) === prototype;

function hasDescriptor(object: object, key: PropertyKey, was: PropertyDescriptor): boolean {
  const now = getOwnPropertyDescriptor(object, key);
  if (now === undefined || !is(now.value, was.value) || now.writable !== was.writable) return false;
  return now.enumerable === was.enumerable && now.configurable === was.configurable && now.get === was.get;
}

const hasRoomFor = (object: object, key: PropertyKey, extensible: boolean): boolean =>
  !hasOwn(object, key) && isExtensible(object) === extensible;

/** Nothing tells what a getter reads unless it was compiled, so any other is asked again. */
function captureGetter(baseline: Baseline, object: object, key: PropertyKey, { get, set }: PropertyDescriptor): void {
  if (get === undefined || (isMarked(get) && !isAutoSetter(set))) return;
  const read = (): unknown => (key === "size" ? logicalSize(object, get.call(object)) : get.call(object));
  if (!is(resultOf(read), resultOf(read))) {
    baseline.refusal =
      `read ${String(key)} before an await, through a getter that was not compiled for transactions and gives a new ` +
      "value each time, so a change could not be noticed";
  }
  // A size changes with every key.
  expectResult(baseline, object, key === "size" ? WHOLE : key, read);
}

export function captureProperty(baseline: Baseline, object: object, key: PropertyKey): void {
  if (typeof key === "number" && Array.isArray(object) && !isProxy(object)) {
    // Descriptors of elements are slow to get.
    const value = peek(object, key);
    if (value !== undefined) return baseline.expect(hasElement, object, key, value);
  } else if (isSharedView(object) && isIndex(key)) {
    return;
  }
  for (let owner: object | null = object; owner !== null;) {
    const found = getOwnPropertyDescriptor(owner, key);
    if (found?.writable !== undefined) return baseline.expect(hasDescriptor, owner, key, found);
    if (isOwnHandle(owner)) return;
    if (found !== undefined) {
      baseline.expect(hasDescriptor, owner, key, found);
      return captureGetter(baseline, object, key, found);
    }
    const prototype: object | null = prototypeOf(owner);
    baseline.expect(lacks, owner, key, prototype);
    owner = prototype;
  }
}

export function captureSlot(baseline: Baseline, object: object, key: PropertyKey): void {
  const found = getOwnPropertyDescriptor(object, key);
  if (found === undefined) return baseline.expect(hasRoomFor, object, key, isExtensible(object));
  if (isSharedView(object) && isIndex(key)) return;
  baseline.expect(hasDescriptor, object, key, found);
  if (found.get !== undefined) captureGetter(baseline, object, key, found);
}

const owns = (object: object, key: PropertyKey): boolean => hasOwn(object, key);

export function capturePresence(baseline: Baseline, object: object, key: PropertyKey): void {
  for (let owner: object | null = object; owner !== null && !isOwnHandle(owner); owner = prototypeOf(owner)) {
    if (hasOwn(owner, key)) return baseline.expect(owns, owner, key, undefined);
    baseline.expect(lacks, owner, key, prototypeOf(owner));
  }
}

export function capturePrototype(baseline: Baseline, object: object): void {
  expectList(baseline, object, WHOLE, () => [prototypeOf(object), isExtensible(object)]);
}

export function captureKeys(baseline: Baseline, object: object): void {
  if (!isSharedData(object))
    expectList(baseline, object, WHOLE, () => [...Reflect.ownKeys(object), ...Object.keys(object)]);
}

function listProperties(object: object): unknown[] {
  const list: unknown[] = [prototypeOf(object), isExtensible(object)];
  for (const key of Reflect.ownKeys(object)) {
    const found = getOwnPropertyDescriptor(object, key);
    list.push(key, found?.value, found?.get, found?.writable, found?.enumerable, found?.configurable);
  }
  return list;
}

export function captureProperties(baseline: Baseline, object: object): void {
  if (isSharedData(object)) return;
  expectList(baseline, object, WHOLE, () => listProperties(object));
  for (const key of Reflect.ownKeys(object)) {
    const found = getOwnPropertyDescriptor(object, key);
    if (found?.enumerable) captureGetter(baseline, object, key, found);
  }
}
