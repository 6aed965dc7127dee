// A field by its description rather than by compiled code: what a handle's accessors do, in a transaction or outside.
import { mark } from "../marks.js";
import { tx } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";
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
  if (address !== undefined && classAt(address).lineage.includes(classId)) return;
  const name = classId.slice(0, classId.lastIndexOf("#"));
  throw new AtomicError(
    "NOT_SHAREABLE",
    `${field.label} holds instances of the shared class ${name}, and cannot hold ${describe(value)}. ` +
      `Make the value with new ${name}(), or widen the field's type.`,
  );
}

/** `locate` finds the object that has the field, given the receiver of the access. */
export function accessorFor(field: Field, locate: (receiver: unknown) => number): PropertyDescriptor {
  // Located inside the transaction, which as it begins revokes the handles of what has been reclaimed.
  const read = (receiver: unknown): unknown => readField(locate(receiver), field);
  const write = (receiver: unknown, value: unknown): void => writeField(locate(receiver), field, value);
  return {
    enumerable: typeof field.key === "string",
    get: mark(function (this: unknown): unknown {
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
