// A field by its description rather than by compiled code: what a handle's accessors do, in a transaction or outside.
import { mark } from "../marks.js";
import { ANY_CLASS_ID } from "../contract/abi.js";
import { tx } from "../descriptor.js";
import { wasValid } from "../engines/signature.js";
import { AtomicError, describe } from "../errors.js";
import { bus, busNumber, isTagged } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { fencedClock } from "../memory/ordering.js";
import { load, store } from "../transaction/access.js";
import { atomicStep } from "../transaction/attempt.js";
import { classAt, type Field } from "./classes.js";
import { addressOf } from "./handles.js";
import { decode, encode } from "./values.js";

export function readField(address: number, field: Field): unknown {
  tx.touched = true;
  load(address + field.offset);
  return decode();
}

export function writeField(address: number, field: Field, value: unknown): void {
  tx.touched = true;
  encodeFor(field, value);
  store(address + field.offset);
}

export function encodeFor(field: Field, value: unknown): void {
  if (field.holds !== undefined && value !== null && value !== undefined) checkClass(field, field.holds, value);
  encode(value, field.label);
}

/** Types are structural and can be asserted away, but compiled code trusts this field to hold nothing else. */
function checkClass(field: Field, classId: string, value: unknown): void {
  const address = addressOf(value);
  if (address !== undefined && (classId === ANY_CLASS_ID || classAt(address).lineage.includes(classId))) return;
  const name = classId.slice(0, classId.lastIndexOf("#"));
  const [held, maker] = name === "" ? ["shared classes", "new"] : [`the shared class ${name}`, `new ${name}()`];
  throw new AtomicError(
    "NOT_SHAREABLE",
    `${field.label} holds instances of ${held}, and cannot hold ${describe(value)}. ` +
      `Make the value with ${maker}, or widen the field's type.`,
  );
}

/** The common case of a read through a handle, which outside a transaction then needs none of its own. */
function loadsNumber(at: number): boolean {
  bus[0] = cells[at];
  if (isTagged() || tx.waryDepth !== 0) return false;
  if (tx.depth === 0) return fencedClock() === tx.snapshot;
  tx.touched = true;
  return tx.closing !== 1 && wasValid(at);
}

/** `locate` finds the object that has the field, given the receiver of the access. A handle has it under `brand`. */
export function accessorFor(field: Field, locate: (receiver: unknown) => number, brand?: symbol): PropertyDescriptor {
  const { offset } = field;
  // Located inside the transaction, which as it begins revokes the handles of what has been reclaimed.
  const read = (receiver: unknown): unknown => readField(locate(receiver), field);
  const write = (receiver: unknown, value: unknown): void => writeField(locate(receiver), field, value);
  return {
    enumerable: typeof field.key === "string",
    get: mark(function (this: unknown): unknown {
      const address = brand === undefined ? undefined : (this as Record<symbol, unknown>)[brand];
      if (typeof address === "number" && loadsNumber(address + offset)) return busNumber();
      return atomicStep(read, this, undefined, undefined);
    }),
    set: mark(function (this: unknown, value: unknown): void {
      if (field.readonly) throw readonlyError(field);
      atomicStep(write, this, value, undefined);
    }),
  };
}

function readonlyError({ label }: Field): AtomicError {
  return new AtomicError(
    "READONLY",
    `${label} is readonly, and transactions count on it not to change. Remove readonly from its declaration.`,
  );
}
