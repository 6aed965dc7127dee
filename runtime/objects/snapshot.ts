// `console.log` would show a handle's accessors. It is shown an ordinary copy instead, taken in one transaction.
import { mark } from "../marks.js";
import { atomicStep } from "../transaction/attempt.js";
import { tick } from "../transaction/progress.js";
import { contentsOf, replaceContents } from "./contents.js";
import { addressOf } from "./handles.js";

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

type Inspectable = Record<PropertyKey, unknown>;

/** Undefined for what is not a shared object. */
export function snapshotOf(value: object, depth: number): unknown {
  return addressOf(value) === undefined ? undefined : atomicStep(snapshot, value as Inspectable, depth, undefined);
}

export const inspectShared = mark(function (this: Inspectable, depth: number | null): unknown {
  return snapshotOf(this, depth ?? Infinity) ?? this;
});

/** Plain data is copied too, for the shared objects in it. A class that prints itself is left to do so. */
function needsCopy(value: unknown): value is Inspectable {
  if (typeof value !== "object" || value === null || value instanceof Date) return false;
  return addressOf(value) === undefined || (value as Inspectable)[INSPECT] === inspectShared;
}

const emptyLike = (source: object): object =>
  Array.isArray(source) ? new Array<unknown>(source.length) : (Object.create(Object.getPrototypeOf(source)) as object);

/** Breadth first, so that a long list does not overflow the stack. Cycles stay cycles. */
function snapshot(start: Inspectable, depth: number): unknown {
  const copies = new Map<Inspectable, { copy: object; depth: number }>();
  const copyOf = (source: Inspectable, depth: number): object => {
    const copy = copies.get(source)?.copy ?? contentsOf(source) ?? emptyLike(source);
    if (!copies.has(source)) copies.set(source, { copy, depth });
    return copy;
  };
  const result = copyOf(start, depth);
  for (const [source, { copy, depth }] of copies) {
    const shown = (held: unknown): unknown => {
      tick();
      return depth >= 0 && needsCopy(held) ? copyOf(held, depth - 1) : held;
    };
    replaceContents(copy, shown);
    for (const [key, held] of Object.entries(source)) {
      Object.defineProperty(copy, key, { value: shown(held), enumerable: true });
    }
  }
  return result;
}
