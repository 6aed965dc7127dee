// Inside a transaction, compiled code holds a value whose type is a shared class as a bare address, which costs no
// allocation. TypeScript's types are structural and can be asserted away, so the value may turn out to be something
// else. It is then held as itself, and everything here and in the barriers falls back to ordinary JavaScript.
import { tx } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { classAt } from "./classes.js";
import { addressIn, addressOf, ANY_BRAND, handleAt, lastAddressOf } from "./handles.js";

/** A number is the address of an instance of the class that the compiler expects. Anything else stands for itself. */
export type Reference = number | object | null | undefined;

/** `branded` is what the value has under the expected class's brand. */
export function unbox(value: unknown, branded: unknown): Reference {
  if (typeof branded !== "number" || tx.depth <= tx.waryDepth) return unboxWarily(value, branded);
  tx.touched = true;
  return branded;
}

function unboxWarily(value: unknown, branded: unknown): Reference {
  if (typeof branded !== "number" || tx.depth === 0 || lastAddressOf(value as object) === 0) return asItself(value);
  tx.touched = true;
  return addressIn(value as object, branded);
}

function asItself(value: unknown): Reference {
  if (typeof value !== "number") return value as Reference;
  throw new AtomicError(
    "NOT_SHAREABLE",
    `The number ${value} was used as an instance of a shared class. Correct the type assertion that let it through.`,
  );
}

export const box = (reference: Reference): unknown => (typeof reference === "number" ? handleAt(reference) : reference);

/** From one class to another that it is not known to extend. */
export function cast(reference: Reference, brand: symbol): Reference {
  if (typeof reference !== "number" || brand === ANY_BRAND) return reference;
  return classAt(reference).brands.includes(brand) ? reference : handleAt(reference);
}

export function same(a: Reference, b: Reference): boolean {
  return a === b || (typeof a !== typeof b && sameObject(a, b));
}

function sameObject(a: Reference, b: Reference): boolean {
  return typeof a === "number" ? a === addressOf(b) : typeof b === "number" && b === addressOf(a);
}

/** Where to look up a method. */
export const methods = (reference: Reference): unknown =>
  typeof reference === "number" ? classAt(reference).prototype : reference;

export function instanceOf(reference: Reference, constructor: abstract new () => unknown): boolean {
  if (typeof reference !== "number" || constructor[Symbol.hasInstance] !== Function.prototype[Symbol.hasInstance]) {
    return (box(reference) as object) instanceof constructor;
  }
  const { prototype } = classAt(reference);
  return prototype === constructor.prototype || prototype instanceof constructor;
}
