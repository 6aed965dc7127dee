// The read and write barriers. Compiled code makes the commonest reads by itself, and calls these for the rest.
// All take the field's offset for a bare address, and its key for a reference that stands for itself.
import { Addition } from "../contract/abi.js";
import { Inline } from "../contract/cells.js";
import { claim } from "../engines/htm.js";
import { wasValid } from "../engines/signature.js";
import { bus, fitsInteger, isInteger, payload, settleNumber } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Payload, Tag } from "../memory/layout.js";
import { saw } from "../ordinary/reads.js";
import { fieldOwner } from "../ordinary/writes.js";
import { load, placeWord, store, storeAddress, storeWord } from "../transaction/access.js";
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
// travel on the bus, which compiled code loads and stores by itself.

/** Where a barrier leaves what is not a number. */
const spill: { value: unknown } = { value: undefined };

export const spilled = (): unknown => spill.value;

function leave(value: unknown): number {
  if (typeof value === "number") bus[0] = value;
  else spill.value = value;
  return typeof value === "number" ? Inline.OnBus : Inline.Spilled;
}

/** The result of a barrier that has a cell on the bus. */
function numberOnBus(): number {
  if (isInteger() && payload() > Inline.Spilled) return payload();
  return bus[0] > Tag.Ceiling ? Inline.OnBus : leave(decode());
}

/** An operand is an integer other than 0, or 0 for a number that is on the bus, or else a value that is no number. */
const valueOf = (operand: unknown): unknown => (operand === 0 ? bus[0] : operand);

/** Gives an integer, or else `Inline.OnBus` or `Inline.Spilled`. */
export function readNumber(object: Reference, offset: number, key: Key): number {
  if (typeof object === "number" && (bus[0] = cells[object + offset]) > Tag.Ceiling && wasValid(object + offset)) {
    return Inline.OnBus;
  }
  return fetchNumber(object, offset, key);
}

function fetchNumber(object: Reference, offset: number, key: Key): number {
  if (typeof object !== "number") return leave(saw(object as Fields, key)[key]);
  load(object + offset);
  return numberOnBus();
}

export function readReference(object: Reference, offset: number, key: Key): Reference {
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

/** For a number above `Tag.Ceiling`, taken from the bus. Going through `settleNumber` would stall the processor. */
function placeNumber(at: number): void {
  if (fitsInteger()) placeWord(at, Tag.Integer, bus[0] | 0);
  else cells[at] = bus[0];
}

export function writeNumber(object: Reference, offset: number, key: Key, operand: unknown): void {
  if (typeof object !== "number" || typeof operand !== "number") writeValue(object, offset, key, valueOf(operand));
  else if (operand !== 0) storeWord(object + offset, Tag.Integer, operand);
  else if (bus[0] > Tag.Ceiling && settleNumber()) store(object + offset);
  else writeValue(object, offset, key, bus[0]);
}

/** A read and a write in one. */
export function addNumber(object: Reference, offset: number, key: Key, operand: unknown, operator: Addition): void {
  if (typeof object === "number" && typeof operand === "number" && claim(object + offset)) {
    const at = object + offset;
    const old = words[(at << 1) + 1] === Tag.Integer ? words[at << 1] : cells[at];
    const sum = operator & 1 ? old - (operand || bus[0]) : old + (operand || bus[0]);
    if (old > Tag.Ceiling && sum > Tag.Ceiling) {
      bus[0] = sum;
      return placeNumber(at);
    }
  }
  addSlowly(object, offset, key, operand, operator);
}

function addSlowly(object: Reference, offset: number, key: Key, operand: unknown, operator: Addition): void {
  const amount = typeof operand === "number" && operand !== 0 ? operand : bus[0];
  const integer = fetchNumber(object, offset, key);
  if (integer > Inline.Spilled) bus[0] = integer;
  if (integer !== Inline.Spilled && typeof operand === "number") {
    bus[0] = operator & 1 ? bus[0] - amount : bus[0] + amount;
    return writeNumber(object, offset, key, 0);
  }
  let value = (integer === Inline.Spilled ? spill.value : bus[0]) as number;
  if (operator === Addition.Increment) value++;
  else if (operator === Addition.Decrement) value--;
  else if (operator === Addition.Add) value += (operand === 0 ? amount : operand) as number;
  else value -= (operand === 0 ? amount : operand) as number;
  writeValue(object, offset, key, value);
}

export function writeReference(object: Reference, offset: number, key: Key, value: Reference): Reference {
  if (typeof object === "number" && (typeof value === "number" || value === null)) {
    storeAddress(object + offset, value ?? Payload.Null);
  } else if (typeof object === "number" && value === undefined) {
    storeAddress(object + offset, Payload.Undefined);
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

export function peekNumber(object: Reference, offset: number, key: Key): number {
  if (typeof object === "number" && (bus[0] = cells[object + offset]) > Tag.Ceiling) return Inline.OnBus;
  return leave(peekValue(object, offset, key));
}

export function peekReference(object: Reference, offset: number, key: Key): Reference {
  return typeof object === "number" ? referenceOf(words[(object + offset) << 1]) : readReference(object, offset, key);
}

export function peekValue(object: Reference, offset: number, key: Key): unknown {
  if (typeof object !== "number") return saw(object as Fields, key)[key];
  bus[0] = cells[object + offset];
  return decode();
}

export function pokeNumber(object: Reference, offset: number, key: Key, operand: unknown): void {
  if (typeof object !== "number" || typeof operand !== "number") pokeValue(object, offset, key, valueOf(operand));
  else if (operand !== 0) placeWord(object + offset, Tag.Integer, operand);
  else if (bus[0] > Tag.Ceiling) placeNumber(object + offset);
  else pokeValue(object, offset, key, bus[0]);
}

export function pokeReference(object: Reference, offset: number, key: Key, value: Reference): Reference {
  if (typeof object === "number" && (typeof value === "number" || value === null || value === undefined)) {
    placeWord(object + offset, Tag.HighWord, value === undefined ? Payload.Undefined : (value ?? Payload.Null));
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
