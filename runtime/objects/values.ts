// Between JavaScript values and the cell on the bus. Only inside a transaction.
import { AtomicError, describe } from "../errors.js";
import { allocateRaw, kindOf } from "../memory/allocator.js";
import { bus, isTagged, payload, putPayload } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { Kind, Payload } from "../memory/layout.js";
import { readString, writeString } from "../memory/strings.js";
import { addressOf, handleAt } from "./handles.js";

const IMMEDIATES = [undefined, null, false, true];

export function decode(): unknown {
  if (!isTagged()) return bus[0];
  const address = payload();
  if (address <= Payload.True) return IMMEDIATES[address];
  const kind = kindOf(address);
  if (kind >= Kind.FirstClass) return handleAt(address);
  return kind === Kind.Number ? cells[address + 1] : readString(address);
}

/** `label` says where the value was to go, should it be refused. */
export function encode(value: unknown, label: string): void {
  switch (typeof value) {
    case "number":
      return encodeNumber(value);
    case "string":
      return putPayload(writeString(value));
    case "boolean":
      return putPayload(value ? Payload.True : Payload.False);
    case "undefined":
      return putPayload(Payload.Undefined);
    default:
      return putPayload(value === null ? Payload.Null : (addressOf(value) ?? refuse(value, label)));
  }
}

function encodeNumber(value: number): void {
  bus[0] = value;
  if (!isTagged()) return;
  const address = allocateRaw(Kind.Number, 2);
  cells[address + 1] = value;
  putPayload(address);
}

function refuse(value: unknown, label: string): never {
  throw new AtomicError(
    "NOT_SHAREABLE",
    `${label} cannot hold ${describe(value)}, which other threads could not use. ` +
      "Store a number, boolean, string, null, undefined or an instance of a @shared class.",
  );
}
