// An element of a collection may be a number, so it cannot travel as a bare address. Where it is a shared object, it
// travels between twins in a box that is far cheaper than a handle. Like an address, a loan never outlives its attempt.
import { kindOf } from "../memory/allocator.js";
import { isTagged, payload } from "../memory/bus.js";
import { Kind, Payload } from "../memory/layout.js";
import { BRAND, handleAt } from "./handles.js";
import { cast, type Reference, unbox } from "./references.js";
import { decode } from "./values.js";

const LENT = Symbol("lent");

/** It can be stored, and used as a key, as a handle can. */
class Loan {
  constructor(readonly address: number) {}

  get [BRAND](): symbol {
    return LENT;
  }

  get [LENT](): number {
    return this.address;
  }
}

export const lend = (reference: Reference): unknown =>
  typeof reference === "number" ? new Loan(reference) : reference;

/** Whether the cell on the bus is an instance of a shared class. */
export const holdsInstance = (): boolean =>
  isTagged() && payload() > Payload.True && kindOf(payload()) >= Kind.FirstClass;

export const decodeLent = (): unknown => (holdsInstance() ? new Loan(payload()) : decode());

export const repay = (value: unknown): unknown => (value instanceof Loan ? handleAt(value.address) : value);

/** As a reference to the class of that brand. */
export function repayAs(value: unknown, brand: symbol): Reference {
  if (value instanceof Loan) return cast(value.address, brand);
  return unbox(value, (value as Record<symbol, unknown> | undefined)?.[brand]);
}
