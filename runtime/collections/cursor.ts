// The iterator of every collection. It keeps no place in the heap, only enough to find the next one.

export interface Step<Position, T> {
  readonly position: Position;
  readonly value: T;
}

const ENDED = Symbol("ended");

export class Cursor<Position, T> implements IterableIterator<T> {
  readonly #after: (position: Position) => Step<Position, T> | undefined;
  #position: Position | typeof ENDED;

  /** `after` is one transaction, or part of the one that is open. */
  constructor(start: Position, after: (position: Position) => Step<Position, T> | undefined) {
    this.#position = start;
    this.#after = after;
  }

  next(): IteratorResult<T> {
    const position = this.#position;
    const step = position === ENDED ? undefined : this.#after(position);
    this.#position = step === undefined ? ENDED : step.position;
    return step === undefined ? { value: undefined, done: true } : { value: step.value, done: false };
  }

  [Symbol.iterator](): this {
    return this;
  }
}

// It inherits the iterator helpers, where the engine has them.
Object.setPrototypeOf(Cursor.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object);

/** What an iterator gives. */
export type Yields = "keys" | "values" | "entries";
