// What an async transaction has read of ordinary data. A probe names a place and holds no value: a stretch between two
// awaits is synchronous, so the values can be looked up at its end.
import { active, Flag, tx } from "../descriptor.js";
import { exceeds, pastLimit, Share, SPLIT_IT } from "../limits.js";

/** What a probe is about. The comments name its target and its key. */
export const enum Read {
  /** An object and a key: the value, own or inherited, or that there is none. */
  Property,
  /** An object and a key: the own property with its attributes, and whether one could be added. */
  Slot,
  /** An object and a key: whether it has or inherits the property. */
  Presence,
  /** An object: its own keys in order, and which are enumerable. */
  Keys,
  /** An object: every own property. */
  Properties,
  /** An object: its elements, entries, time or bytes if it has such, and otherwise its properties. */
  Contents,
  /** An object: its prototype, and whether it is extensible. */
  Prototype,
  /** A Map, Set, WeakMap or WeakSet, and a key. */
  Entry,
  /** A private buffer, and a `Span` of it. */
  Bytes,
  /** A `VariableAccess`, and the variable's id. */
  Variable,
  /** An object and a `FieldAccess`. */
  Field,
  /** A Map or Set, and a cursor that is going through it. */
  Cursor,
  /** No read: the transaction made this object, so nobody else can see or change it. See `gatherBirths` for the key. */
  Birth,
}

export interface Probe {
  read: Read;
  readonly target: object;
  key: unknown;
  previous: Probe | undefined;
  /** How many probes the list has, up to this one. */
  count: number;
}

export function linkProbe(read: Read, target: object, key: unknown, previous: Probe | undefined): Probe {
  return { read, target, key, previous, count: previous === undefined ? 1 : previous.count + 1 };
}

/** How long the list grows before it is searched for repeats. */
const FIRST_COMPACTION = 1 << 14;
/** Only the latest are remembered, or a loop's temporaries could never be collected. */
const BIRTHS_KEPT = 1 << 14;

/** `floor` is the latest mark, below which nothing may move. */
const list = { latest: undefined as Probe | undefined, floor: 0, limit: FIRST_COMPACTION };

/** Whether reads have to be probed. */
export const observing = (): boolean => (tx.flags & Flag.Async) !== 0;

/** Call only while `observing`. */
export function probe(read: Read, target: object, key?: unknown): void {
  const { latest } = list;
  if (latest !== undefined && latest.target === target && latest.key === key && latest.read === read) return;
  if (!active()) return;
  if ((list.latest = linkProbe(read, target, key, latest)).count >= list.limit) compact();
}

export const probeMark = (): number => (list.floor = list.latest?.count ?? 0);

export function forgetProbes(mark: number): void {
  if (list.latest !== undefined) takeProbes(mark);
}

/** Takes the probes since a mark off the list, and gives the latest. The rest hang from it. */
export function takeProbes(mark: number): Probe | undefined {
  const { latest } = list;
  if (list.floor > mark) list.floor = mark;
  if (latest === undefined || latest.count <= mark) return undefined;
  let oldest = latest;
  while (oldest.count > mark + 1) oldest = oldest.previous as Probe;
  list.latest = oldest.previous;
  list.limit = mark + FIRST_COMPACTION;
  oldest.previous = undefined;
  return latest;
}

export function putProbesBack(latest: Probe | undefined): void {
  if (latest === undefined) return;
  let count = list.latest?.count ?? 0;
  let oldest = latest;
  for (count++; oldest.previous !== undefined; count++) oldest = oldest.previous;
  for (let one: Probe | undefined = latest; one !== undefined; one = one.previous) one.count = count--;
  oldest.previous = list.latest;
  list.latest = latest;
  list.limit = latest.count * 2 + FIRST_COMPACTION;
}

/** The objects that the transaction has made may now be known outside it. */
export function disownProbedBirths(): void {
  for (let one = list.latest; one !== undefined; one = one.previous) {
    if (one.read === Read.Birth) one.read = Read.Prototype;
  }
}

/** Folds the births among probes that were taken into one, whose key is the set of them all, and gives that set. */
export function gatherBirths(latest: Probe): Set<unknown> | undefined {
  let found: Probe[] | undefined;
  for (let one: Probe | undefined = latest, later = latest; one !== undefined; one = one.previous) {
    if (one.read === Read.Birth && (found ??= []).push(one) > 1) later.previous = one.previous;
    else later = one;
  }
  if (found === undefined) return undefined;
  const [kept] = found;
  const births = (found[found.length - 1].key as Set<unknown> | undefined) ?? new Set();
  for (const { target, key } of found.reverse()) {
    if (key !== births) for (const object of (key as Set<unknown> | undefined) ?? [target]) births.add(object);
  }
  if (births.size > 2 * BIRTHS_KEPT) {
    for (const object of births) if (births.size > BIRTHS_KEPT) births.delete(object);
  }
  return (kept.key = births);
}

/** Unlinks, from probes that were taken, the repeats and those that are about the transaction's own objects. */
export function dropNeedless(latest: Probe): void {
  const births = gatherBirths(latest);
  const seen: Map<object, Set<unknown>>[] = [];
  const isNeeded = ({ read, target, key }: Probe): boolean => {
    if (read === Read.Birth) return true;
    if (births?.has(target)) return false;
    const byTarget = (seen[read] ??= new Map());
    const keys = byTarget.get(target);
    if (keys === undefined) byTarget.set(target, new Set([key]));
    return keys === undefined || keys.size !== keys.add(key).size;
  };
  isNeeded(latest);
  for (let kept = latest; kept.previous !== undefined;) {
    if (isNeeded(kept.previous)) kept = kept.previous;
    else kept.previous = kept.previous.previous;
  }
}

/** Keeps a loop that reads the same places over and over from filling memory. */
function compact(): void {
  const taken = takeProbes(list.floor) as Probe;
  dropNeedless(taken);
  putProbesBack(taken);
  if (exceeds(taken.count, Share.AsyncRead)) {
    throw pastLimit(Share.AsyncRead, "An async transaction has read over # places in ordinary data.", SPLIT_IT);
  }
}
