// A Map or Set cannot put a key back in its old place, so deletions wait for the commit, and so does every addition
// after them. A rollback then leaves the collection untouched, and the iterators that are running over it.
//
// Until then the collection holds: what it physically holds, less `gone`, followed by `tail`.
import { active, tx } from "../descriptor.js";
import { record, scopeStamp, whenSettled } from "../transaction/journal.js";

/** Map and Set behind one interface. A Set's values are its keys. */
export interface Natives {
  readonly prototype: object;
  size(collection: object): number;
  has(collection: object, key: unknown): boolean;
  get(collection: object, key: unknown): unknown;
  put(collection: object, key: unknown, value: unknown): void;
  delete(collection: object, key: unknown): boolean;
  clear(collection: object): void;
  keys(collection: object): IterableIterator<unknown>;
  values(collection: object): IterableIterator<unknown>;
}

export interface Addition {
  readonly key: unknown;
  value: unknown;
  live: boolean;
}

export class Pending {
  readonly gone = new Set<unknown>();
  readonly tail: Addition[] = [];
  /** The live additions. */
  readonly added = new Map<unknown, Addition>();
  /** The iterators that have reached the tail, and must find their place once it is part of the collection. */
  walkers: Set<{ rejoin(): void }> | undefined;

  constructor(
    readonly natives: Natives,
    readonly prototype: object,
  ) {}
}

const pendings = new Map<object, Pending>();
/** The scope in which the whole of a collection was last saved. */
const snapshots = new WeakMap<object, number>();
const counts = { snapshots: 0, rebuilds: 0 };

export const pendingOf = (collection: object): Pending | undefined =>
  pendings.size === 0 ? undefined : pendings.get(collection);

/** A collection with pending deletions has a prototype of the runtime's for the time being. */
export const prototypeOf = (object: object): object | null =>
  pendingOf(object)?.prototype ?? (Object.getPrototypeOf(object) as object | null);

/** Whether the innermost scope needs no more entries for the collection. */
export const isSaved = (collection: object): boolean =>
  counts.snapshots !== 0 && (snapshots.get(collection) ?? -1) >= scopeStamp();

/** How often a rollback has refilled a collection, which sends its running iterators back. */
export const rebuildCount = (): number => counts.rebuilds;

/** The size of a collection, given its physical one. */
export function logicalSize<T>(collection: object, size: T): T | number {
  const pending = pendingOf(collection);
  return pending === undefined || typeof size !== "number" ? size : size - pending.gone.size + pending.added.size;
}

const overlays = new WeakMap<object, object>();

/**
 * The prototype of a collection with pending deletions. It corrects `size`, which compiled code reads with no help,
 * and brings the collection up to date for vouched code, which calls the native methods.
 */
function overlayFor(prototype: object, natives: Natives): object {
  let overlay = overlays.get(prototype);
  if (overlay !== undefined) return overlay;
  overlays.set(prototype, (overlay = Object.create(prototype) as object));
  const nativeSize = Object.getOwnPropertyDescriptor(natives.prototype, "size")?.get;
  for (let owner = prototype; owner !== Object.prototype && owner !== null; owner = Object.getPrototypeOf(owner)) {
    for (const key of Reflect.ownKeys(owner)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
      const isCode = get !== undefined || typeof value === "function";
      if (!isCode || key === "constructor" || Object.hasOwn(overlay, key)) continue;
      const read = function (this: object): unknown {
        if (get === nativeSize) return logicalSize(this, natives.size(this));
        // Checked iteration does not come this way, but a native constructor's does, as in `super(entries)`.
        if (!active() || tx.vouchedCalls !== 0 || key === Symbol.iterator) flushDeletions(this);
        return Reflect.get(prototype, key, this);
      };
      Object.defineProperty(overlay, key, { get: read, set });
    }
  }
  return overlay;
}

/** `source[Symbol.iterator]`, for a caller that will check the result, so that the overlay need not act. */
export function iteratorMethodOf(source: object): unknown {
  const pending = pendingOf(source);
  if (pending === undefined || Object.hasOwn(source, Symbol.iterator))
    return (source as Iterable<unknown>)[Symbol.iterator];
  return Reflect.get(pending.prototype, Symbol.iterator, source);
}

function install(collection: object, pending: Pending): void {
  pendings.set(collection, pending);
  Reflect.setPrototypeOf(collection, overlayFor(pending.prototype, pending.natives));
}

export function uninstall(collection: object, pending: Pending): void {
  pendings.delete(collection);
  Reflect.setPrototypeOf(collection, pending.prototype);
}

/** The collection must be extensible, and have a prototype. */
export function beginDeferring(collection: object, natives: Natives): Pending {
  const pending = new Pending(natives, Object.getPrototypeOf(collection) as object);
  record(uninstall, collection, pending, undefined);
  install(collection, pending);
  whenSettled(applyAll);
  return pending;
}

export function apply(pending: Pending, collection: object): void {
  const { natives, gone, tail } = pending;
  uninstall(collection, pending);
  if (gone.size === natives.size(collection)) natives.clear(collection);
  else for (const key of gone) natives.delete(collection, key);
  for (const { key, value, live } of tail) if (live) natives.put(collection, key, value);
  if (pending.walkers !== undefined) for (const walker of pending.walkers) walker.rejoin();
}

function applyAll(): void {
  pendings.forEach(apply);
}

interface Snapshot {
  readonly natives: Natives;
  readonly keys: readonly unknown[];
  readonly values: readonly unknown[];
}

export function snapshotOf(collection: object, natives: Natives): Snapshot {
  return { natives, keys: [...natives.keys(collection)], values: [...natives.values(collection)] };
}

export function refill(collection: object, { natives, keys, values }: Snapshot): void {
  // Keys that are still in their places stay, so that iterators among them are not disturbed.
  let kept = 0;
  for (const key of natives.keys(collection)) {
    if (kept < keys.length && Object.is(key, keys[kept])) kept++;
    else natives.delete(collection, key);
  }
  keys.forEach((key, index) => natives.put(collection, key, values[index]));
}

export function rebuild(collection: object, snapshot: Snapshot, pending: Pending | undefined): void {
  snapshots.delete(collection);
  counts.rebuilds++;
  refill(collection, snapshot);
  if (pending !== undefined) install(collection, pending);
}

/** The fallback, at the price of one scan. For the rest of the scope the native methods serve. */
export function saveWhole(collection: object, natives: Natives): void {
  const pending = pendingOf(collection);
  record(rebuild, collection, snapshotOf(collection, natives), pending);
  snapshots.set(collection, scopeStamp());
  counts.snapshots++;
  if (pending !== undefined) apply(pending, collection);
}

/** Before anything looks at an object's native state. */
export function flushDeletions(object: object): void {
  const pending = pendingOf(object);
  if (pending !== undefined) saveWhole(object, pending.natives);
}

/** The same for every Map or every Set, where there is no telling which is looked at. */
export function flushEvery(natives: Natives): void {
  if (pendings.size === 0) return;
  for (const [collection, pending] of pendings) if (pending.natives === natives) saveWhole(collection, natives);
}
