// What the runtime knows about each typed array and DataView. The getters that tell it are slow, so it asks once.
import { htmForgetArrays } from "../engines/htm.js";
import { Region } from "../engines/region.js";
import { ELEMENT_TYPES } from "../engines/rescue-log.js";

export type Element = number | bigint;

/** Any typed array. TypeScript has no type for that. */
export interface TypedArray extends ArrayBufferView {
  [index: number]: Element;
  readonly length: number;
}

interface TypedArrayConstructor {
  new (length: number): TypedArray;
  new (buffer: ArrayBufferLike): TypedArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** The built-in getter, which neither a subclass nor another realm can mislead. */
function getter<T>(prototype: object, key: PropertyKey): (this: unknown) => T {
  return Object.getOwnPropertyDescriptor(prototype, key)?.get as (this: unknown) => T;
}

const typedArrayPrototype = Object.getPrototypeOf(Int8Array.prototype) as object;
const typeName = getter<string | undefined>(typedArrayPrototype, Symbol.toStringTag);
/** A page that is not isolated has no SharedArrayBuffer, and no other thread can see any buffer of its. */
const sharedByteLength = globalThis.SharedArrayBuffer && getter<number>(SharedArrayBuffer.prototype, "byteLength");

const gettersOf = (prototype: object, length: string) => ({
  buffer: getter<ArrayBufferLike>(prototype, "buffer"),
  byteOffset: getter<number>(prototype, "byteOffset"),
  length: getter<number>(prototype, length),
});
const arrayGetters = gettersOf(typedArrayPrototype, "length");
const dataViewGetters = gettersOf(DataView.prototype, "byteLength");

export const isTypedArray = (value: unknown): value is TypedArray =>
  ArrayBuffer.isView(value) && typeName.call(value) !== undefined;

/** One element on its way to or from a barrier. Storing into it is also how a value is coerced. */
export const lane = new DataView(new ArrayBuffer(8));
const lanes = new Map<TypedArrayConstructor, TypedArray>();

function laneFor(type: TypedArrayConstructor): TypedArray {
  if (!lanes.has(type)) lanes.set(type, new type(lane.buffer));
  return lanes.get(type) as TypedArray;
}

function isShared(buffer: ArrayBufferLike): buffer is SharedArrayBuffer {
  if (buffer instanceof ArrayBuffer || !sharedByteLength) return false;
  try {
    return sharedByteLength.call(buffer) >= 0;
  } catch {
    return false;
  }
}

const regions = new WeakMap<SharedArrayBuffer, Region>();

function regionOf(buffer: SharedArrayBuffer): Region {
  if (!regions.has(buffer)) regions.set(buffer, new Region(buffer));
  return regions.get(buffer) as Region;
}

/** A DataView counts as an array of bytes. */
export class View {
  readonly target: ArrayBufferView;
  readonly buffer: ArrayBufferLike;
  /** Only if it is shared. */
  readonly region: Region | undefined;
  readonly type: TypedArrayConstructor;
  /** `lane`, as an array of this type. */
  readonly lane: TypedArray;
  readonly elementSize: number;
  /** What the rescue log calls its type. */
  readonly form: number;
  /** It is shared, and a typed array whose elements are numbers. */
  readonly sharesNumbers: boolean;
  readonly hasFixedLength: boolean;
  /** The stamp of the scope that last saved the whole of this private view. */
  savedIn = -1;
  /** How many stores the scope of that stamp has logged one by one. */
  countedIn = -1;
  stores = 0;
  readonly #getters: typeof arrayGetters;
  /** A shared view never moves or shrinks. A private one can be out of bounds for a while, and is asked each time. */
  readonly #sharedOffset: number;
  #sharedLength = 0;

  /** Undoes a store to a private array. The journal entry is on the buffer, which may be older than the view. */
  readonly restoreElement = (_buffer: ArrayBufferLike, index: number, old: Element): void => {
    (this.target as TypedArray)[index] = old;
  };

  constructor(target: ArrayBufferView) {
    const name = typeName.call(target);
    this.#getters = name === undefined ? dataViewGetters : arrayGetters;
    this.target = target;
    this.buffer = this.#getters.buffer.call(target);
    this.region = isShared(this.buffer) ? regionOf(this.buffer) : undefined;
    this.type = Reflect.get(globalThis, name ?? "Uint8Array") as TypedArrayConstructor;
    this.lane = laneFor(this.type);
    this.elementSize = this.type.BYTES_PER_ELEMENT;
    this.form = ELEMENT_TYPES.indexOf(name ?? "");
    this.sharesNumbers = this.region !== undefined && name !== undefined && typeof this.lane[0] === "number";
    this.hasFixedLength = (this.buffer as { resizable?: boolean }).resizable !== true;
    this.#sharedOffset = this.region === undefined ? 0 : this.#getters.byteOffset.call(target);
  }

  get length(): number {
    return this.#getters.length.call(this.target);
  }

  /** Whether a shared view has an element there. */
  has(index: number): boolean {
    if (!(Number.isInteger(index) && index >= 0)) return false;
    return index < this.#sharedLength || index < (this.#sharedLength = this.length);
  }

  /** Where an element starts in the buffer. */
  offsetOf(index: number): number {
    const start = this.region === undefined ? this.#getters.byteOffset.call(this.target) : this.#sharedOffset;
    return start + index * this.elementSize;
  }

  /** The memory of some elements, with no barrier. */
  bytes(start: number, count: number): Uint8Array {
    return new Uint8Array(this.buffer, this.offsetOf(start), count * this.elementSize);
  }
}

const views = new WeakMap<ArrayBufferView, View>();

const NO_VIEW = new View(lane);
/** The last few that were looked up. Comparing with them is several times faster than the WeakMap. */
const recent = { first: NO_VIEW, second: NO_VIEW, third: NO_VIEW, fourth: NO_VIEW };

/** The private array that was last read. */
export const known: { privateArray: unknown } = { privateArray: lane };

export function viewOf(target: ArrayBufferView): View {
  return recent.first.target === target ? recent.first : findView(target);
}

function findView(target: ArrayBufferView): View {
  if (recent.second.target === target) return recent.second;
  if (recent.third.target === target) return recent.third;
  if (recent.fourth.target === target) return recent.fourth;
  let view = views.get(target);
  if (view === undefined) views.set(target, (view = new View(target)));
  if (recent.first === NO_VIEW) void Promise.resolve().then(forgetRecent);
  recent.fourth = recent.third;
  recent.third = recent.second;
  recent.second = recent.first;
  return (recent.first = view);
}

/** Or they would keep their buffers from the garbage collector. */
function forgetRecent(): void {
  recent.first = recent.second = recent.third = recent.fourth = NO_VIEW;
  known.privateArray = lane;
  htmForgetArrays();
}

/** Whether a value is a typed array or a DataView over a SharedArrayBuffer. */
export function isSharedView(value: unknown): value is ArrayBufferView {
  return ArrayBuffer.isView(value) && viewOf(value).region !== undefined;
}
