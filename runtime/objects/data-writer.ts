// Copies plain data into the heap, one immutable object for each record, array and Date. It runs none of the value's
// code, and works breadth first, so that depth costs no stack. Parts that occur twice, as in a cycle, are copied once.
import { AtomicError, describe } from "../errors.js";
import { isDate, isProxy } from "../host.js";
import { exceeds, pastLimit, Share } from "../limits.js";
import { allocate } from "../memory/allocator.js";
import { bus, payload, putPayload } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { Kind } from "../memory/layout.js";
import { sawContents } from "../ordinary/reads.js";
import { spend } from "../transaction/progress.js";
import { isFrozenDate } from "./frozen-dates.js";
import { addressOf } from "./handles.js";
import { encodePrimitive, writeDouble } from "./primitives.js";

type Key = string | number;

/** A container whose copy is allocated, and how the value leads to it. */
interface Part {
  readonly source: object;
  readonly address: number;
  /** Undefined for an array that has only its elements. */
  readonly keys: readonly (string | symbol)[] | undefined;
  readonly length: number;
  readonly parent: Part | undefined;
  readonly key: Key;
}

const { getTime } = Date.prototype;
/** In loop iterations. */
const PROPERTY_COST = 8;
const LONGEST_PATH = 12;
const SAMPLES = 64;

const HOLDABLE =
  "Store a number, boolean, string, bigint, null, undefined, plain data or an instance of a @shared class.";
const AS_COLLECTION = "Keep data of that size in a SharedArray or a SharedMap.";
const AS_DATA = "Store a copy that has only enumerable data properties with string keys.";

class DataWriter {
  readonly #parts: Part[] = [];
  /** The addresses of the objects and keys that have been copied. */
  readonly #copies = new Map<unknown, number>();

  constructor(private readonly label: string) {}

  write(value: unknown): number {
    const address = this.#reserve(value, undefined, "");
    for (const part of this.#parts) {
      if (part.keys === undefined) this.#fillElements(part);
      else this.#fillProperties(part, part.keys);
    }
    return address;
  }

  #reserve(source: unknown, parent: Part | undefined, key: Key): number {
    if (typeof source !== "object" || source === null) this.#refuse(describe(source), parent, key, HOLDABLE);
    if (isProxy(source)) this.#refuse("a Proxy", parent, key, HOLDABLE);
    const kind = plainKindOf(source) ?? this.#refuse(describeInstance(source), parent, key, HOLDABLE);
    if (exceeds(this.#copies.size + 1, Share.DataPart)) {
      const problem = `${this.label} cannot hold a value with over # objects and different keys.`;
      throw pastLimit(Share.DataPart, problem, AS_COLLECTION);
    }
    sawContents(source);
    const address = kind === Kind.Date ? this.#copyDate(source, parent, key) : this.#addPart(source, kind, parent, key);
    this.#copies.set(source, address);
    return address;
  }

  #copyDate(date: object, parent: Part | undefined, key: Key): number {
    if (!isFrozenDate(date) && Reflect.ownKeys(date).length > 0) {
      this.#refuse("a Date with properties of its own", parent, key, "Store them beside it in a record.");
    }
    return writeDouble(Kind.Date, getTime.call(date));
  }

  #addPart(source: object, kind: Kind, parent: Part | undefined, key: Key): number {
    const length = kind === Kind.Array ? (source as unknown[]).length : 0;
    if (exceeds(length, Share.DataElement) && !seemsSparse(source as unknown[])) {
      throw pastLimit(Share.DataElement, `${this.label} cannot hold an array of over # elements.`, AS_COLLECTION);
    }
    spend(PROPERTY_COST * (length + 1));
    const keys = Reflect.ownKeys(source);
    // An array lists its indices, then `length`, then any other keys.
    const isDense = kind === Kind.Array && keys.length === length + 1 && keys[length] === "length";
    if (!isDense) spend(PROPERTY_COST * keys.length);
    const address = isDense
      ? allocate(kind, 1 + length)
      : allocate(kind === Kind.Array ? Kind.KeyedArray : kind, 1 + 2 * keys.length);
    this.#parts.push({ source, address, keys: isDense ? undefined : keys, length, parent, key });
    return address;
  }

  #fillElements(part: Part): void {
    const { source, address, length } = part;
    for (let i = 0; i < length; i++) this.#put(address + 1 + i, (source as unknown[])[i], part, i);
  }

  #fillProperties(part: Part, keys: readonly (string | symbol)[]): void {
    let at = part.address + 1;
    for (const key of keys) {
      if (typeof key === "symbol") this.#refuse(`the key ${String(key)}`, part.parent, part.key, AS_DATA);
      const { value, enumerable, writable } = Object.getOwnPropertyDescriptor(part.source, key) as PropertyDescriptor;
      if (writable === undefined) this.#refuse("an accessor", part, key, AS_DATA);
      if (!enumerable && !(key === "length" && Array.isArray(part.source))) {
        this.#refuse("a property that is not enumerable", part, key, AS_DATA);
      }
      this.#putKey(at++, key);
      this.#put(at++, value, part, key);
    }
  }

  #putKey(at: number, key: string): void {
    const address = this.#copies.get(key);
    if (address !== undefined) putPayload(address);
    else if (encodePrimitive(key)) this.#copies.set(key, payload());
    cells[at] = bus[0];
  }

  #put(at: number, value: unknown, parent: Part, key: Key): void {
    if (!encodePrimitive(value)) {
      putPayload(addressOf(value) ?? this.#copies.get(value) ?? this.#reserve(value, parent, key));
    }
    cells[at] = bus[0];
  }

  #refuse(what: string, parent: Part | undefined, key: Key, fix: string): never {
    const where = parent === undefined ? "" : ` at ${pathTo(parent, key)}`;
    throw new AtomicError(
      "NOT_SHAREABLE",
      `${this.label} cannot hold ${what}${where}, which other threads could not use. ${fix}`,
    );
  }
}

/** By samples, since listing the keys of a vast array is what would fill the memory. */
function seemsSparse(array: readonly unknown[]): boolean {
  let found = 0;
  for (let i = 0; i < SAMPLES; i++) if (Object.hasOwn(array, Math.floor((array.length * i) / SAMPLES))) found++;
  return found < SAMPLES / 4;
}

function plainKindOf(object: object): Kind | undefined {
  const prototype: unknown = Object.getPrototypeOf(object);
  if (Array.isArray(object)) return prototype === Array.prototype ? Kind.Array : undefined;
  if (prototype === Object.prototype) return Kind.Record;
  if (prototype === null) return Kind.BareRecord;
  return prototype === Date.prototype && isDate(object) ? Kind.Date : undefined;
}

function describeInstance(object: object): string {
  const description = describe(object);
  return description.startsWith("an instance") ? description : "an object that inherits from another";
}

function pathTo(part: Part, key: Key): string {
  const keys = [key];
  for (let at = part; at.parent !== undefined; at = at.parent) keys.push(at.key);
  const steps = keys.reverse().map((step) => {
    if (/^\d+$/.test(String(step))) return `[${step}]`;
    return /^[a-z_$][\w$]*$/i.test(String(step)) ? `.${step}` : `[${describe(step)}]`;
  });
  if (steps.length > LONGEST_PATH) steps.splice(LONGEST_PATH / 2, steps.length - LONGEST_PATH, "…");
  return steps.join("");
}

/** The address of a copy of a value that is neither a primitive that can be stored nor a shared object. */
export const writeData = (value: unknown, label: string): number => new DataWriter(label).write(value);
