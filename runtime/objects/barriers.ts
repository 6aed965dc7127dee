// The read and write barriers. V8 inlines by size, so each keeps only its common case and leaves the rest to a call.
// All take the field's offset for a bare address, and its key for a reference that stands for itself.
import { Addition } from "../contract/abi.js";
import { Flag, tx } from "../descriptor.js";
import { htmSave } from "../engines/htm.js";
import { bus, payload, putPayload } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Payload, Tag, Word } from "../memory/layout.js";
import { saw } from "../ordinary/reads.js";
import { fieldOwner } from "../ordinary/writes.js";
import { load, store } from "../transaction/access.js";
import { atomicStep } from "../transaction/attempt.js";
import { classAt, type Field } from "./classes.js";
import { encodeFor, writeField } from "./fields.js";
import { addressOf, isHandle } from "./handles.js";
import { box, type Reference, unbox } from "./references.js";
import { decode } from "./values.js";

type Key = string | symbol;
type Fields = Record<Key, unknown>;

const fieldAt = (address: number, offset: number): Field => classAt(address).fields[offset - 1];

// A fraction is boxed when it crosses a call, and a transaction can have more barriers than V8 will inline. So numbers
// travel on the bus, and compiled code reaches it through two functions that are small enough to be inlined always.

/** Where `readNumber` leaves what is not a number. */
const spill: { value: unknown } = { value: undefined };

/** Takes the result of `readNumber`. */
export function fromBus(isNumber: boolean): unknown {
  return isNumber ? bus[0] : spill.value;
}

/** Gives the operand of `writeNumber` or `pokeNumber`: 0 for a number, which is now on the bus, or else the value. */
export function toBus(value: unknown): unknown {
  if (typeof value !== "number") return value;
  bus[0] = value;
  return 0;
}

const valueOf = (operand: unknown): unknown => (operand === 0 ? bus[0] : operand);

export function readNumber(object: Reference, offset: number, key: Key): boolean {
  if (typeof object === "number") {
    if ((bus[0] = cells[object + offset]) > Tag.Ceiling && words[Word.Clock] === tx.snapshot) return true;
  }
  return fetchNumber(object, offset, key);
}

function fetchNumber(object: Reference, offset: number, key: Key): boolean {
  if (typeof object === "number") {
    load(object + offset);
    if (bus[0] > Tag.Ceiling) return true;
  }
  const value = typeof object === "number" ? decode() : saw(object as Fields, key)[key];
  spill.value = toBus(value);
  return typeof value === "number";
}

export function readReference(object: Reference, offset: number, key: Key): Reference {
  if (typeof object === "number") {
    const address = words[(object + offset) << 1];
    if (words[Word.Clock] === tx.snapshot) return address > Payload.Null ? address : address ? null : undefined;
  }
  return fetchReference(object, offset, key);
}

function fetchReference(object: Reference, offset: number, key: Key): Reference {
  if (typeof object !== "number") return unbox(saw(object as Fields, key)[key], undefined);
  load(object + offset);
  return referenceOf(payload());
}

const referenceOf = (address: number): Reference => (address > Payload.Null ? address : address ? null : undefined);

export function readValue(object: Reference, offset: number, key: Key): unknown {
  if (typeof object !== "number") return saw(object as Fields, key)[key];
  load(object + offset);
  return decode();
}

export function writeNumber(object: Reference, offset: number, key: Key, operand: unknown): void {
  if (typeof object === "number" && operand === 0 && bus[0] > Tag.Ceiling) store(object + offset);
  else writeValue(object, offset, key, valueOf(operand));
}

/** A read and a write in one. */
export function addNumber(object: Reference, offset: number, key: Key, operand: unknown, operator: Addition): void {
  if (typeof object === "number" && operand === 0 && (tx.flags & (Flag.OffFastPath | Flag.Allocated)) === 0) {
    const at = object + offset;
    const old = cells[at];
    const sum = operator & 1 ? old - bus[0] : old + bus[0];
    if (old > Tag.Ceiling && sum > Tag.Ceiling) {
      htmSave(at); // holds the lock afterwards, which validates the load
      cells[at] = sum;
      return;
    }
  }
  addSlowly(object, offset, key, operand, operator);
}

function addSlowly(object: Reference, offset: number, key: Key, operand: unknown, operator: Addition): void {
  const amount = bus[0];
  const isNumber = readNumber(object, offset, key);
  if (isNumber && operand === 0) {
    bus[0] = operator & 1 ? bus[0] - amount : bus[0] + amount;
    return writeNumber(object, offset, key, 0);
  }
  let value = fromBus(isNumber) as number;
  if (operator === Addition.Increment) value++;
  else if (operator === Addition.Decrement) value--;
  else if (operator === Addition.Add) value += (operand === 0 ? amount : operand) as number;
  else value -= (operand === 0 ? amount : operand) as number;
  writeValue(object, offset, key, value);
}

export function writeReference(object: Reference, offset: number, key: Key, value: Reference): Reference {
  if (typeof object === "number" && (typeof value === "number" || value === null)) {
    putPayload(value ?? Payload.Null);
    store(object + offset);
  } else {
    writeValue(object, offset, key, box(value));
  }
  return value;
}

export function writeValue<T>(object: Reference, offset: number, key: Key, value: T): T {
  if (typeof object === "number") writeField(object, fieldAt(object, offset), value);
  else fieldOwner(object as Fields, key)[key] = value;
  return value;
}

// Without a barrier: for a readonly field, or an object that the innermost scope made and has shown to nobody.

export function peekNumber(object: Reference, offset: number, key: Key): unknown {
  if (typeof object === "number") {
    const value = cells[object + offset];
    if (value > Tag.Ceiling) return value;
  }
  return peekValue(object, offset, key);
}

export function peekReference(object: Reference, offset: number, key: Key): Reference {
  return typeof object === "number" ? referenceOf(words[(object + offset) << 1]) : fetchReference(object, offset, key);
}

export function peekValue(object: Reference, offset: number, key: Key): unknown {
  if (typeof object !== "number") return saw(object as Fields, key)[key];
  bus[0] = cells[object + offset];
  return decode();
}

export function pokeNumber(object: Reference, offset: number, key: Key, operand: unknown): void {
  if (typeof object === "number" && operand === 0 && bus[0] > Tag.Ceiling) cells[object + offset] = bus[0];
  else pokeValue(object, offset, key, valueOf(operand));
}

export function pokeReference(object: Reference, offset: number, key: Key, value: Reference): Reference {
  if (typeof object === "number" && (typeof value === "number" || value === null || value === undefined)) {
    putPayload(value === undefined ? Payload.Undefined : (value ?? Payload.Null));
    cells[object + offset] = bus[0];
  } else {
    pokeValue(object, offset, key, box(value));
  }
  return value;
}

export function pokeValue<T>(object: Reference, offset: number, key: Key, value: T): T {
  if (typeof object !== "number") return initialize(object, key, value);
  encodeFor(fieldAt(object, offset), value);
  cells[object + offset] = bus[0];
  return value;
}

/** A constructor's write, with a barrier, to a field that may be readonly. */
export function initialize<T>(object: Reference, key: Key, value: T): T {
  if (typeof object === "number" || isHandle(object)) atomicStep(initializeField, object, key, value);
  else (object as Fields)[key] = value;
  return value;
}

function initializeField(object: Reference, key: Key, value: unknown): void {
  const address = typeof object === "number" ? object : (addressOf(object) as number);
  writeField(address, classAt(address).fields.find((field) => field.key === key) as Field, value);
}
