// The iterator of every collection. It keeps no place in the heap, only enough to find the next one.

export interface Step<Position, T> {
  readonly position: Position;
  readonly value: T;
}

/** What an iterator gives. */
export type Yields = "keys" | "values" | "entries";

export const STEP = Symbol("step");

interface Source<Position> {
  /** One transaction, or part of the one that is open. */
  [STEP](after: Position, yields: Yields): Step<Position, unknown> | undefined;
}

export class Cursor<Position, T> implements IterableIterator<T> {
  readonly #source: Source<Position>;
  readonly #yields: Yields;
  /** Undefined once it has ended. */
  #position: Position | undefined;

  constructor(source: Source<Position>, start: Position, yields: Yields) {
    this.#source = source;
    this.#position = start;
    this.#yields = yields;
  }

  next(): IteratorResult<T> {
    const position = this.#position;
    const step = position === undefined ? undefined : this.#source[STEP](position, this.#yields);
    this.#position = step?.position;
    return step === undefined ? { value: undefined, done: true } : { value: step.value as T, done: false };
  }

  [Symbol.iterator](): this {
    return this;
  }
}

// It inherits the iterator helpers, where the engine has them.
Object.setPrototypeOf(Cursor.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object);
