// Between JavaScript values and the cell on the bus. Only inside a transaction.
import { kindOf } from "../memory/allocator.js";
import { busNumber, isTagged, payload, putPayload } from "../memory/bus.js";
import { Kind, Payload } from "../memory/layout.js";
import { dataAt } from "./data-cache.js";
import { writeData } from "./data-writer.js";
import { addressOf, handleAt } from "./handles.js";
import { encodePrimitive, IMMEDIATES, primitiveAt, putFilled } from "./primitives.js";

export function decode(): unknown {
  if (!isTagged()) return busNumber();
  const address = payload();
  if (address <= Payload.True) return IMMEDIATES[address];
  const kind = kindOf(address);
  if (kind < Kind.Date) return primitiveAt(address);
  return kind >= Kind.FirstClass ? handleAt(address) : dataAt(address);
}

/** `label` says where the value was to go, should it be refused. */
export function encode(value: unknown, label: string): void {
  if (encodePrimitive(value)) return;
  const address = addressOf(value);
  if (address === undefined) putFilled(writeData(value, label));
  else putPayload(address);
}
