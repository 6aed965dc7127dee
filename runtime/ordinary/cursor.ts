// An iterator over a Map or Set that sees pending deletions and additions, and that a rollback can rewind.
import { active } from "../descriptor.js";
import { mark } from "../marks.js";
import { bookkeeping, record, scopeStamp } from "../transaction/journal.js";
import { observing, probe, Read } from "../transaction/probes.js";
import { tick } from "../transaction/progress.js";
import { type Family, maps, sets } from "./collections.js";
import { type Pending, pendingOf } from "./deletions.js";

export type Yields = "keys" | "values" | "entries";

/** Stands for a key where the physical entries have run out. */
const END = Symbol("end");

/** It goes by key, so that it holds even when the same entries have been taken out and put in again. */
interface Position {
  /** The next key. */
  readonly key: unknown;
  /** Whether that is one of the pending additions. */
  readonly inTail: boolean;
  readonly done: boolean;
  readonly stamp: number;
}

export interface Bookmarked {
  /** Gives what brings the cursor back to where it is now. */
  bookmark(): () => void;
}

class Cursor {
  readonly #family: Family;
  readonly #collection: object;
  readonly #yields: Yields;
  #keys: Iterator<unknown>;
  /** Set while it walks a tail, with the index of the next addition. */
  #pending: Pending | undefined;
  #index = 0;
  #done = false;
  /** The latest scope that need not log its position. */
  #stamp = scopeStamp();
  #walker: { rejoin(): void } | undefined;
  #bookmarked: Bookmarked | undefined;

  constructor(family: Family, collection: object, yields: Yields) {
    this.#keys = family.keys(collection);
    this.#family = family;
    this.#collection = collection;
    this.#yields = yields;
  }

  next(): IteratorResult<unknown> {
    if (this.#done) return { value: undefined, done: true };
    if (active()) tick();
    if (observing()) probe(Read.Cursor, this.#collection, (this.#bookmarked ??= { bookmark: () => this.#bookmark() }));
    const pending = pendingOf(this.#collection);
    let key = this.#pull();
    if (active() && this.#stamp < scopeStamp()) this.#savePosition(key);
    while (key !== END && pending?.gone.has(key)) key = this.#pull();
    if (key === END) return this.#nextAddition(pending);
    return this.#result(key, this.#yields === "keys" ? key : this.#family.get(this.#collection, key));
  }

  #pull(): unknown {
    if (this.#pending !== undefined) return END;
    const { done, value } = this.#keys.next();
    return done ? END : value;
  }

  #nextAddition(pending: Pending | undefined): IteratorResult<unknown> {
    if (pending !== undefined) {
      if (this.#pending !== pending) this.#walk(pending, 0);
      while (this.#index < pending.tail.length) {
        const { key, value, live } = pending.tail[this.#index++];
        if (live) return this.#result(key, this.#family === sets ? key : value);
      }
    }
    this.#walk(undefined, 0);
    this.#done = true;
    return { value: undefined, done: true };
  }

  #result(key: unknown, value: unknown): IteratorResult<unknown> {
    return { value: this.#yields === "entries" ? [key, value] : this.#yields === "keys" ? key : value, done: false };
  }

  #walk(pending: Pending | undefined, index: number): void {
    if (this.#walker !== undefined) this.#pending?.walkers?.delete(this.#walker);
    if (pending !== undefined) (pending.walkers ??= new Set()).add((this.#walker ??= { rejoin: () => this.#rejoin() }));
    this.#pending = pending;
    this.#index = index;
  }

  /** A native iterator that has ended stays ended, so it takes a new one to go on among what was the tail. */
  #rejoin(): void {
    if (active() && this.#stamp < scopeStamp()) this.#savePosition(END);
    const ahead = this.#nextInTail();
    this.#walk(undefined, 0);
    this.#seek(ahead);
  }

  #nextInTail(): unknown {
    const ahead = (this.#pending as Pending).tail.slice(this.#index).find(({ live }) => live);
    return ahead === undefined ? END : ahead.key;
  }

  #seek(key: unknown): void {
    this.#keys = this.#family.keys(this.#collection);
    for (const other of this.#family.keys(this.#collection)) {
      if (Object.is(other, key)) return;
      this.#keys.next();
    }
  }

  /** `key` is the next physical one. */
  #positionAt(key: unknown): Position {
    const inTail = this.#pending !== undefined;
    return { key: inTail ? this.#nextInTail() : key, inTail, done: this.#done, stamp: this.#stamp };
  }

  #moveTo({ key, inTail, done }: Position): void {
    const pending = inTail ? pendingOf(this.#collection) : undefined;
    const addition = pending?.added.get(key);
    this.#seek(pending === undefined ? key : END);
    this.#walk(pending, addition === undefined ? (pending?.tail.length ?? 0) : (pending?.tail.indexOf(addition) ?? 0));
    this.#done = done;
  }

  #bookmark(): () => void {
    if (this.#done) return () => {};
    const position = this.#positionAt(this.#pull());
    // Looking ahead has moved it.
    this.#moveTo(position);
    return () => this.#moveTo(position);
  }

  #savePosition(key: unknown): void {
    record(Cursor.#rewind, this, this.#positionAt(key), undefined);
    this.#stamp = scopeStamp();
  }

  /** Later entries have been undone, so the collection is as it was when the position was saved. */
  static readonly #rewind = bookkeeping((cursor: Cursor, position: Position): void => {
    cursor.#moveTo(position);
    cursor.#stamp = position.stamp;
  });
}

class MapCursor extends Cursor {}
class SetCursor extends Cursor {}

const next = mark(Cursor.prototype.next);

// They inherit the tag and the helpers of the native iterators.
for (const [{ prototype }, sample] of [
  [MapCursor, new Map().keys()],
  [SetCursor, new Set().keys()],
] as const) {
  Object.setPrototypeOf(prototype, Object.getPrototypeOf(sample) as object);
  Object.defineProperty(prototype, "next", { value: next, writable: true, configurable: true });
}

export function cursor(family: Family, collection: object, yields: Yields): IterableIterator<unknown> {
  return new (family === maps ? MapCursor : SetCursor)(
    family,
    collection,
    yields,
  ) as unknown as IterableIterator<unknown>;
}

export const isCursor = (value: unknown): boolean => value instanceof MapCursor || value instanceof SetCursor;
