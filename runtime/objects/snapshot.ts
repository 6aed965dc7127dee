// `console.log` would show a handle's accessors. It is shown an ordinary copy instead, taken in one transaction.
import { mark } from "../marks.js";
import { atomicStep } from "../transaction/attempt.js";
import { addressOf } from "./handles.js";

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

type Inspectable = Record<PropertyKey, unknown>;

export const inspectShared = mark(function (this: Inspectable, depth: number | null): unknown {
  return addressOf(this) === undefined ? this : atomicStep(snapshot, this, depth ?? Infinity, undefined);
});

/** Breadth first, so that a long list does not overflow the stack. Cycles stay cycles. */
function snapshot(start: Inspectable, depth: number): unknown {
  const copies = new Map<Inspectable, { copy: Inspectable; depth: number }>();
  const copyOf = (handle: Inspectable, depth: number): Inspectable => {
    const copy = copies.get(handle)?.copy ?? (Object.create(Object.getPrototypeOf(handle)) as Inspectable);
    if (!copies.has(handle)) copies.set(handle, { copy, depth });
    return copy;
  };
  const result = copyOf(start, depth);
  for (const [handle, { copy, depth }] of copies) {
    for (const [key, value] of Object.entries(handle)) {
      const follow = depth >= 0 && addressOf(value) !== undefined && (value as Inspectable)[INSPECT] === inspectShared;
      copy[key] = follow ? copyOf(value as Inspectable, depth - 1) : value;
    }
  }
  return result;
}
