// The emulated hardware transaction. It keeps a signature of its reads and no log, and aborts when a commit writes into
// that. Its first store takes the sequence lock, and stores then go in place. Since that stops every other thread,
// it is bounded from there on, in stores and in time, as hardware is by its cache and its timer.
import { Cause, Clock, Flag, restart, tx } from "../descriptor.js";
import { isPrivate } from "../memory/allocator.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Limit, Word } from "../memory/layout.js";
import type { Engine, Spared } from "./engine.js";
import { fencedClock } from "./ordering.js";
import { orecs, stamp } from "./orecs.js";
import { after, held, tryLock, unlock, unlockAt } from "./sequence-lock.js";
import { wasValid } from "./signature.js";
import { extend, lockAndExtend } from "./subscription.js";
import { timeAfter, trailAt, Written } from "./trail.js";
import { flagWaiters, notifyWaiters, written } from "./waiters.js";

const enum Capacity {
  Stores = Limit.TrailEntriesPerCommit,
  /** Loop iterations and calls. */
  Fuel = 2048,
  /** How often one access may find that another commit has overtaken it. */
  Extensions = 16,
}

type Numbers = Record<number, number>;

// The undo log, a ring as the trail is. The place of each entry is on the trail, and an element of a user's array
// needs two more columns.
const undoValues = new Float64Array(Capacity.Stores);
const undoArrays = new Array<Numbers | undefined>(Capacity.Stores).fill(undefined);
const undoElements = new Float64Array(Capacity.Stores);

/** Entries are known by their ticks of the clock. */
const log = {
  first: 0,
  next: 0,
  /** Up to here, a store needs no more than its entry. It is 0 until the lock is held, and wherever there are orecs. */
  end: 0,
  /** Whether stores have left the trail by being undone. */
  hasUndone: false,
};

const isLocked = (): boolean => held.since !== Clock.Never;
export const htmHoldsLock = (): boolean => isLocked() && !(tx.flags & Flag.OffFastPath);

const storeCount = (): number => log.next - log.first;
const placeOf = (entry: number): number => words[trailAt(0, entry)];
const rowOf = (entry: number): number => entry & (Capacity.Stores - 1);

/** Between transactions: whether the last one wrote, on the fast path, and another thread has committed since. */
export const wasFollowed = (): boolean =>
  tx.snapshot === ((log.next << 1) & Clock.Mask) && tx.snapshot !== words[Word.Clock];

/** After an access that found the clock moved. `round` counts those of one barrier. */
export function catchUp(round: number): void {
  if (round === Capacity.Extensions || !extend()) restart(Cause.Conflict);
}

// V8 inlines by size, and a call costs a tenth of a short transaction. So the functions that every writer goes through
// spell out what the smaller ones would do.

/** Whether the cell needs an entry in this log. */
function prepareStore(at: number): boolean {
  const time = tx.snapshot;
  if (tx.flags !== 0 || time & 1 || orecs.inUse === true || !tryLock(time)) return prepareSlowly(at);
  tx.snapshot = time + 1;
  tx.fuel = Capacity.Fuel;
  log.end = (log.first = log.next = time >> 1) + Capacity.Stores;
  return true;
}

function lock(): void {
  if (tx.snapshot === Clock.Never) restart(Cause.Conflict);
  // Ahead of the calls: the stack may overflow with the lock taken and nothing validated, and the program catch that.
  tx.flags |= Flag.Doomed;
  tx.cause = Cause.Conflict;
  if (!tryLock(tx.snapshot) && !lockAndExtend()) restart(Cause.Conflict);
  tx.flags &= ~Flag.Doomed;
  tx.snapshot = held.since + 1;
  tx.fuel = Capacity.Fuel;
  log.first = log.next = held.since >> 1;
}

function prepareSlowly(at: number): boolean {
  if (tx.flags & Flag.OffFastPath || isPrivate(at)) return false;
  if (!isLocked()) lock();
  if (storeCount() === Capacity.Stores) restart(Cause.Capacity);
  if (!orecs.inUse) log.end = log.first + Capacity.Stores;
  else if (at !== Written.Buffer) stamp(at, after(held.since));
  return true;
}

/** Whether the cell may now be loaded and stored as plain memory. It may if it is new, or else on the fast path. */
export function claim(at: number): boolean {
  if ((log.next >= log.end || tx.flags & Flag.Allocated) && !prepareStore(at)) return isPrivate(at);
  const entry = log.next++;
  words[Word.Trail + (entry & (Limit.TrailEntries - 1))] = at;
  undoValues[entry & (Capacity.Stores - 1)] = cells[at];
  return true;
}

/** Before a store to an element of a user's shared array. Its value must survive a trip through a double. */
export function htmSaveElement(array: Numbers, element: number): void {
  htmMakeRoom();
  bus[0] = array[element];
  htmSaveLoaded(array, element);
}

/** On the fast path, takes the lock and makes sure that the log has room for an element. */
export const htmMakeRoom = (): boolean => log.next < log.end || prepareStore(Written.Buffer);

/** Takes the element's value from the bus. */
export function htmSaveLoaded(array: Numbers, element: number): void {
  const entry = log.next++;
  const row = entry & (Capacity.Stores - 1);
  words[Word.Trail + (entry & (Limit.TrailEntries - 1))] = Written.Buffer;
  // A store of a reference costs a write barrier.
  if (undoArrays[row] !== array) undoArrays[row] = array;
  undoElements[row] = element;
  undoValues[row] = bus[0];
}

/** Between transactions. A commit leaves them in the log, where they would keep their buffers alive. */
export function htmForgetArrays(): void {
  if (!isLocked()) undoArrays.fill(undefined);
}

function validate(): boolean {
  return isLocked() || !tx.touched || fencedClock() === tx.snapshot || extend();
}

export function htmCommit(): boolean {
  if (held.since === Clock.Never) return !tx.touched || fencedClock() === tx.snapshot || extend();
  if (words[Word.Waiters] !== 0 || log.next === log.first) return commitSlowly();
  // The next transaction starts from here, with no fence, unless another thread commits first.
  tx.snapshot = unlockAt((log.next << 1) & Clock.Mask);
  log.first = log.next;
  log.end = 0;
  return true;
}

function commitSlowly(): true {
  for (let entry = log.first; entry < log.next; entry++) {
    if (placeOf(entry) !== Written.Buffer) written.addCell(placeOf(entry));
    else noteElement(undoArrays[rowOf(entry)] as Float64Array, undoElements[rowOf(entry)]);
  }
  flagWaiters();
  release();
  notifyWaiters();
  return true;
}

function release(): void {
  if (storeCount() === 0) words[trailAt(held.since, 0)] = Written.Nothing;
  // A reader whose loads were reordered may have seen a store that was undone, and only the trail can tell it so.
  tx.snapshot = log.hasUndone ? unlock(held.since) : unlockAt(timeAfter(held.since, storeCount() || 1));
  log.first = log.next;
  log.end = 0;
  log.hasUndone = false;
}

function noteElement({ byteOffset, BYTES_PER_ELEMENT: size }: Float64Array, element: number): void {
  for (let byte = 0; byte < size; byte += 4) written.addBufferWord(byteOffset + element * size + byte);
}

/** Takes the lock, and gives it and the undo log to the serial engine, which has no place for a buffer's elements. */
export function htmHandOver(takeOver: (at: number, old: number) => void): void {
  if (!isLocked()) lock();
  const { first } = log;
  for (let entry = first; entry < log.next; entry++) if (placeOf(entry) === Written.Buffer) restart(Cause.NeedsSerial);
  for (let entry = first; entry < log.next; entry++) takeOver(placeOf(entry), undoValues[rowOf(entry)]);
  log.next = first;
  log.end = 0;
  log.hasUndone = false;
}

export const htm: Engine = {
  commits: Counter.HtmCommits,

  // `subscribe` has taken the snapshot.
  begin(): void {},

  load(at: number): void {
    for (let round = 0; (bus[0] = cells[at]), !wasValid(at); round++) catchUp(round);
  },

  store(at: number): void {
    if (claim(at)) cells[at] = bus[0];
  },

  checkpoint: storeCount,

  rollback(checkpoint: number, spared?: Spared): void {
    for (; storeCount() > checkpoint; log.next--) {
      log.hasUndone = true;
      const at = placeOf(log.next - 1);
      const row = rowOf(log.next - 1);
      if (at === Written.Buffer) (undoArrays[row] as Numbers)[undoElements[row]] = undoValues[row];
      else if (!spared?.(at)) cells[at] = undoValues[row];
    }
  },

  abort(): void {
    if (isLocked()) release();
    tx.snapshot = Clock.Never;
  },

  listReads: (): boolean => !tx.touched,
  validate,
  // Only a nested scope can have been undone, and an attempt that has had one never ends by the shortest route.
  commit: (): boolean => (log.hasUndone ? commitSlowly() : htmCommit()),
};
