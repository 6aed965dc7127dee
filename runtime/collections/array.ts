// Indexing is in objects/items.ts, which the compiler calls for `array[i]`, in this file too.
import { catchIndices, checkListable, ITEM_LABEL, resizeItems } from "../objects/items.js";
import { sameValueZero } from "../objects/keys.js";
import { CONTENTS } from "../objects/contents.js";
import { addressIn, copyCells, lentAt, newTable, setValue, swapCells } from "../objects/tables.js";
import { atomic, shared } from "../spellings.js";
import { checked } from "./callbacks.js";
import { Cursor, STEP, type Step, type Yields } from "./cursor.js";
import { joining } from "./spellings.js";
import type { Table } from "./table.js";

type Visitor<T, R> = (item: T, index: number, array: SharedArray<T>) => R;
type Guard<T, S extends T> = (item: T, index: number, array: SharedArray<T>) => item is S;
type Reducer<T, R> = (result: R, item: T, index: number, array: SharedArray<T>) => R;

const whole = (index: number | undefined): number => Math.trunc(index as number) || 0;

/** Where a relative index points. */
function resolve(index: number | undefined, length: number, otherwise: number): number {
  if (index === undefined) return otherwise;
  return whole(index) < 0 ? Math.max(length + whole(index), 0) : Math.min(whole(index), length);
}

/** An Array that all threads see. It has no holes. Methods that make a new array make an ordinary one. */
@shared
export class SharedArray<T> implements Iterable<T> {
  [index: number]: T;

  // objects/items.ts counts on the order of these two.
  #length = 0;
  #items!: Table<T>;

  constructor(items?: Iterable<T>) {
    this.#create();
    for (const item of items ?? []) this.#append(item);
  }

  static from<T>(items: Iterable<T> | ArrayLike<T>): SharedArray<T>;
  static from<T, U>(items: Iterable<T> | ArrayLike<T>, convert: (item: T, index: number) => U): SharedArray<U>;
  static from<T>(items: Iterable<T> | ArrayLike<T>, convert?: (item: T, index: number) => T): SharedArray<T> {
    if (!(Symbol.iterator in Object(items))) checkListable((items as ArrayLike<T>).length);
    return new SharedArray(convert === undefined ? Array.from(items) : Array.from(items, convert));
  }

  static of<T>(...items: T[]): SharedArray<T> {
    return new SharedArray(items);
  }

  @joining
  get length(): number {
    return this.#length;
  }

  @joining
  set length(length: number) {
    resizeItems(addressIn(this), +length);
  }

  @joining
  at(index: number): T | undefined {
    const position = whole(index) < 0 ? this.#length + whole(index) : whole(index);
    return position >= 0 && position < this.#length ? this[position] : undefined;
  }

  @joining
  push(...items: T[]): number {
    if (items.length === 1) this.#append(items[0]);
    else this.#replace(this.#length, 0, items);
    return this.#length;
  }

  @joining
  pop(): T | undefined {
    const length = this.#length;
    if (length === 0) return undefined;
    const item = lentAt(this.#items, length - 1) as T;
    resizeItems(addressIn(this), length - 1);
    return item;
  }

  /** It moves every element. A SharedQueue does not. */
  @joining
  shift(): T | undefined {
    return this.splice(0, 1)[0];
  }

  @joining
  unshift(...items: T[]): number {
    this.#replace(0, 0, items);
    return this.#length;
  }

  splice(start: number, count?: number, ...items: T[]): T[];
  @joining
  splice(...args: [start?: number, count?: number, ...items: T[]]): T[] {
    const from = resolve(args[0], this.#length, 0);
    const gone = this.#copy(from, args.length === 1 ? Infinity : from + whole(args[1]));
    this.#replace(from, gone.length, args.slice(2) as T[]);
    return gone;
  }

  @joining
  fill(item: T, start?: number, end?: number): this {
    const from = resolve(start, this.#length, 0);
    const to = resolve(end, this.#length, this.#length);
    if (from < to) this[from] = item;
    for (let index = from + 1; index < to; index++) copyCells(this.#items, from, this.#items, index, 1);
    return this;
  }

  @joining
  copyWithin(target: number, start: number, end?: number): this {
    const length = this.#length;
    const to = resolve(target, length, 0);
    const from = resolve(start, length, 0);
    copyCells(this.#items, from, this.#items, to, Math.min(resolve(end, length, length) - from, length - to));
    return this;
  }

  @joining
  reverse(): this {
    for (let low = 0, high = this.#length - 1; low < high; low++, high--) swapCells(this.#items, low, high);
    return this;
  }

  @atomic
  sort(compare?: (a: T, b: T) => number): this {
    const sorted = this.toSorted(compare);
    for (let index = 0; index < sorted.length; index++) this[index] = sorted[index];
    return this;
  }

  @joining
  indexOf(item: T, start?: number): number {
    for (let i = resolve(start, this.#length, 0); i < this.#length; i++) if (this[i] === item) return i;
    return -1;
  }

  @joining
  lastIndexOf(item: T, ...start: [start?: number]): number {
    const from = start.length === 0 ? -1 : whole(start[0]);
    for (let i = from < 0 ? this.#length + from : Math.min(from, this.#length - 1); i >= 0; i--) {
      if (this[i] === item) return i;
    }
    return -1;
  }

  @joining
  includes(item: T, start?: number): boolean {
    for (let i = resolve(start, this.#length, 0); i < this.#length; i++) if (sameValueZero(this[i], item)) return true;
    return false;
  }

  /** With no arguments, an ordinary array of the elements of one moment. */
  @joining
  slice(start?: number, end?: number): T[] {
    return this.#copy(resolve(start, this.#length, 0), resolve(end, this.#length, this.#length));
  }

  @joining
  concat(...others: (T | readonly T[] | SharedArray<T>)[]): T[] {
    return this.slice().concat(...others.map((other) => (other instanceof SharedArray ? other.slice() : other)));
  }

  @joining
  flat(depth = 1): (T extends SharedArray<infer U> | readonly (infer U)[] ? U : T)[] {
    return flatten(this.slice(), whole(depth), []) as never[];
  }

  @atomic
  join(separator?: string): string {
    return this.slice().join(separator);
  }

  toString(): string {
    return this.join();
  }

  @atomic
  toLocaleString(...format: [locales?: string | string[], options?: object]): string {
    return this.slice().toLocaleString(...(format as []));
  }

  toJSON(): T[] {
    return this.slice();
  }

  toReversed(): T[] {
    return this.slice().reverse();
  }

  toSpliced(start: number, count?: number, ...items: T[]): T[];
  toSpliced(...args: [start: number, count: number, ...items: T[]]): T[] {
    return this.slice().toSpliced(...args);
  }

  with(index: number, item: T): T[] {
    return this.slice().with(index, item);
  }

  // A method that takes a callback is one transaction, the calls of the callback included.

  @atomic
  toSorted(compare?: (a: T, b: T) => number): T[] {
    return this.slice().sort(compare && checked(compare, "sort"));
  }

  @atomic
  forEach(visit: Visitor<T, void>, thisArg?: unknown): void {
    const call = checked(visit, "forEach", thisArg);
    for (let i = 0, end = this.#length; i < end; i++) if (i < this.#length) call(this[i], i, this);
  }

  @atomic
  map<U>(convert: Visitor<T, U>, thisArg?: unknown): U[] {
    const call = checked(convert, "map", thisArg);
    const results = new Array<U>(this.#length);
    for (let i = 0; i < results.length; i++) if (i < this.#length) results[i] = call(this[i], i, this);
    return results;
  }

  @atomic
  flatMap<U>(convert: Visitor<T, U | readonly U[] | SharedArray<U>>, thisArg?: unknown): U[] {
    const call = checked(convert, "flatMap", thisArg);
    const results: unknown[] = [];
    this.forEach((item, index, array) => flatten([call(item, index, array)], 1, results));
    return results as U[];
  }

  filter<S extends T>(test: Guard<T, S>, thisArg?: unknown): S[];
  filter(test: Visitor<T, unknown>, thisArg?: unknown): T[];
  @atomic
  filter(test: Visitor<T, unknown>, thisArg?: unknown): T[] {
    const call = checked(test, "filter", thisArg);
    const kept: T[] = [];
    this.forEach((item, index, array) => call(item, index, array) && kept.push(item));
    return kept;
  }

  @atomic
  some(test: Visitor<T, unknown>, thisArg?: unknown): boolean {
    const call = checked(test, "some", thisArg);
    for (let i = 0, end = this.#length; i < end; i++) {
      if (i < this.#length && call(this[i], i, this)) return true;
    }
    return false;
  }

  @atomic
  every(test: Visitor<T, unknown>, thisArg?: unknown): boolean {
    const call = checked(test, "every", thisArg);
    return !this.some((item, index, array) => !call(item, index, array));
  }

  find<S extends T>(test: Guard<T, S>, thisArg?: unknown): S | undefined;
  find(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined;
  find(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined {
    return this.#search(1, test, thisArg)?.value;
  }

  findLast<S extends T>(test: Guard<T, S>, thisArg?: unknown): S | undefined;
  findLast(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined;
  findLast(test: Visitor<T, unknown>, thisArg?: unknown): T | undefined {
    return this.#search(-1, test, thisArg)?.value;
  }

  findIndex(test: Visitor<T, unknown>, thisArg?: unknown): number {
    return this.#search(1, test, thisArg)?.position ?? -1;
  }

  findLastIndex(test: Visitor<T, unknown>, thisArg?: unknown): number {
    return this.#search(-1, test, thisArg)?.position ?? -1;
  }

  reduce(combine: Reducer<T, T>, initial?: T): T;
  reduce<R>(combine: Reducer<T, R>, initial: R): R;
  reduce(combine: Reducer<T, T>, ...initial: T[]): T {
    return this.#fold(1, combine, initial);
  }

  reduceRight(combine: Reducer<T, T>, initial?: T): T;
  reduceRight<R>(combine: Reducer<T, R>, initial: R): R;
  reduceRight(combine: Reducer<T, T>, ...initial: T[]): T {
    return this.#fold(-1, combine, initial);
  }

  keys(): IterableIterator<number> {
    return new Cursor<number, never>(this, -1, "keys");
  }

  values(): IterableIterator<T> {
    return new Cursor<number, never>(this, -1, "values");
  }

  entries(): IterableIterator<[number, T]> {
    return new Cursor<number, never>(this, -1, "entries");
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.values();
  }

  /** @internal */
  [CONTENTS](): object {
    return this.slice();
  }

  @joining
  #create(): void {
    this.#items = newTable<Table<T>>(0);
  }

  @joining
  #append(item: T): void {
    this[this.#length] = item;
  }

  #copy(from: number, to: number): T[] {
    const items: T[] = [];
    for (let i = from, end = Math.min(to, this.#length); i < end; i++) items.push(this[i]);
    return items;
  }

  /** It has written by the time that an item can be refused, so it has a scope of its own. */
  @atomic
  #replace(from: number, count: number, items: readonly T[]): void {
    const before = this.#length;
    const after = before - count + items.length;
    if (after > before) resizeItems(addressIn(this), after);
    const table = this.#items;
    if (after !== before) copyCells(table, from + count, table, from + items.length, before - from - count);
    for (let i = 0; i < items.length; i++) setValue(table, from + i, items[i], ITEM_LABEL);
    if (after < before) resizeItems(addressIn(this), after);
  }

  @atomic
  #search(direction: number, test: Visitor<T, unknown>, thisArg: unknown): Step<number, T> | undefined {
    const call = checked(test, "find", thisArg);
    const end = this.#length;
    for (let position = direction > 0 ? 0 : end - 1; position >= 0 && position < end; position += direction) {
      const value = this[position];
      if (call(value, position, this)) return { position, value };
    }
    return undefined;
  }

  @atomic
  #fold(direction: number, combine: Reducer<T, T>, initial: readonly T[]): T {
    checked(combine, "reduce");
    const end = this.#length;
    const first = direction > 0 ? 0 : end - 1;
    if (initial.length === 0 && end === 0) throw new TypeError("Reduce of empty array with no initial value");
    let result = initial.length === 0 ? this[first] : initial[0];
    for (let i = initial.length === 0 ? first + direction : first; i >= 0 && i < end; i += direction) {
      if (i < this.#length) result = combine(result, this[i], i, this);
    }
    return result;
  }

  /** @internal */
  @joining
  [STEP](last: number, yields: Yields): Step<number, unknown> | undefined {
    const position = last + 1;
    if (position >= this.#length) return undefined;
    if (yields === "keys") return { position, value: position };
    return { position, value: yields === "values" ? this[position] : [position, this[position]] };
  }
}

catchIndices(SharedArray.prototype);

function flatten(items: readonly unknown[], depth: number, results: unknown[]): unknown[] {
  for (const item of items) {
    if (depth > 0 && (Array.isArray(item) || item instanceof SharedArray)) flatten(item.slice(), depth - 1, results);
    else results.push(item);
  }
  return results;
}
