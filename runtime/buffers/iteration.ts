// Iterators that read each element when it is asked for, in whatever transaction is open then, or in none.
import { active } from "../descriptor.js";
import { markMembers } from "../marks.js";
import { bookkeeping, record } from "../transaction/journal.js";
import { tick } from "../transaction/progress.js";
import { readElement } from "./elements.js";
import type { TypedArray } from "./views.js";

/** An iterator that is done stays done, even if its buffer grows. */
const DONE = -1;

class ElementIterator implements IterableIterator<unknown> {
  readonly #array: TypedArray;
  readonly #withIndices: boolean;
  #index = 0;

  constructor(array: TypedArray, withIndices: boolean) {
    this.#array = array;
    this.#withIndices = withIndices;
  }

  static readonly #rewind = bookkeeping((iterator: ElementIterator, index: number): void => {
    iterator.#index = index;
  });

  next(): IteratorResult<unknown> {
    const index = this.#index;
    if (index === DONE) return { value: undefined, done: true };
    tick();
    const value = readElement(this.#array, index);
    if (active()) record(ElementIterator.#rewind, this, index, undefined);
    this.#index = value === undefined ? DONE : index + 1;
    if (value === undefined) return { value, done: true };
    return { value: this.#withIndices ? [index, value] : value, done: false };
  }

  [Symbol.iterator](): this {
    return this;
  }
}

// For its tag, and for `map`, `take` and the rest where Node has them.
Object.setPrototypeOf(ElementIterator.prototype, Object.getPrototypeOf([].values()) as object);
markMembers(ElementIterator.prototype, "next", Symbol.iterator);

/** The values of a typed array. */
export function sharedIterable(array: ArrayBufferView): IterableIterator<unknown> {
  return new ElementIterator(array as TypedArray, false);
}

export function sharedEntries(array: ArrayBufferView): IterableIterator<unknown> {
  return new ElementIterator(array as TypedArray, true);
}
