// The calls that `for...of`, spreading, destructuring and `yield*` make without showing them.
import { isSharedView, sharedIterable } from "../buffers/index.js";
import { active } from "../descriptor.js";
import { mayBeGenerator } from "../host.js";
import { type Callable, isMarked, markMembers } from "../marks.js";
import { isCursor } from "../ordinary/cursor.js";
import { iteratorMethodOf } from "../ordinary/deletions.js";
import { sawItems } from "../ordinary/reads.js";
import { readsOutside } from "../ordinary/replay.js";
import { isObject } from "../ordinary/writes.js";
import { isYoungest } from "../transaction/births.js";
import { doomed, tick } from "../transaction/progress.js";
import { charge } from "./builtins/cost.js";
import { callee } from "./checks.js";

type Methods = Record<PropertyKey, unknown>;

const arrayValues = Array.prototype[Symbol.iterator];
const typedArrayValues = Uint8Array.prototype[Symbol.iterator];

/** Passes each of the protocol's calls through `callee`, when it is made. */
export class CheckedIterator {
  readonly #iterator: Methods;
  readonly #next: unknown;
  readonly #place: string | undefined;

  constructor(iterator: object, place: string | undefined) {
    this.#iterator = iterator as Methods;
    this.#next = this.#iterator.next;
    this.#place = place;
  }

  next(...args: unknown[]): unknown {
    tick();
    return Reflect.apply(callee(this.#next as Callable, this.#place), this.#iterator, args);
  }

  get return(): unknown {
    // Closing is the iterator's `finally`, which must not see a restart.
    return doomed() ? undefined : this.#forward("return");
  }

  get throw(): unknown {
    return this.#forward("throw");
  }

  #forward(name: string): unknown {
    const method = this.#iterator[name];
    if (typeof method !== "function") return method;
    return (...args: unknown[]): unknown => Reflect.apply(callee(method, this.#place), this.#iterator, args);
  }
}

markMembers(CheckedIterator.prototype, "next");

/** A compiled generator that the scope has just made goes with the scope, so its steps need no record. */
const isOwnGenerator = (iterator: object): boolean =>
  isYoungest(iterator) && mayBeGenerator(iterator) && isMarked(Object.getPrototypeOf(iterator) as object);

class CheckedIterable {
  constructor(
    private readonly source: unknown,
    private readonly method: Callable,
    private readonly place: string | undefined,
    private readonly suspends: boolean,
  ) {}

  [Symbol.iterator](): unknown {
    const iterator = callee(this.method, this.place).call(this.source);
    if (!isObject(iterator) || isCursor(iterator) || (!this.suspends && isOwnGenerator(iterator))) return iterator;
    return new CheckedIterator(iterator, this.place);
  }
}

markMembers(CheckedIterable.prototype, Symbol.iterator);

/**
 * What to iterate in place of `source`. With `suspends`, the loop may begin outside a transaction and go on inside
 * one, as in a generator, so the checks are put in place either way.
 */
export function iterable<T>(source: T, place?: string, suspends = false): T {
  if (!(suspends || active()) || source === null || source === undefined) return source;
  const method = iteratorMethodOf(source as object);
  if (typeof method !== "function") return source;
  const indexed = method === arrayValues || method === typedArrayValues;
  if (indexed && isSharedView(source)) return sharedIterable(source) as T;
  if (typeof source === "string" || (indexed && (Array.isArray(source) || ArrayBuffer.isView(source)))) {
    charge((source as ArrayLike<unknown>).length);
    return sawItems(source);
  }
  return new CheckedIterable(source, method as Callable, place, suspends) as T;
}

class ProbingIterator {
  readonly #source: Iterable<unknown>;
  readonly #iterator: Iterator<unknown>;

  constructor(source: Iterable<unknown>) {
    this.#source = source;
    this.#iterator = source[Symbol.iterator]();
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<unknown> {
    readsOutside();
    sawItems(this.#source);
    return this.#iterator.next();
  }
}

markMembers(ProbingIterator.prototype, Symbol.iterator, "next");

/** For a generator's loop, which may begin outside an async transaction and go on inside it. */
export function sawEachItem(source: unknown): unknown {
  const isIndexed = Array.isArray(source) || (ArrayBuffer.isView(source) && !isSharedView(source));
  const method = isIndexed ? iteratorMethodOf(source) : undefined;
  return method === arrayValues || method === typedArrayValues ? new ProbingIterator(source as unknown[]) : source;
}
