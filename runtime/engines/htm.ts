// The emulated hardware transaction. It keeps a signature of its reads and no log, and aborts when a commit writes into
// that. Its first store takes the sequence lock, and stores then go in place. Since that stops every other thread,
// it is bounded from there on, in stores and in time, as hardware is by its cache and its timer.
import { Cause, Clock, Flag, restart, tx } from "../descriptor.js";
import { weaklyOrdered } from "../host.js";
import { isPrivate } from "../memory/allocator.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Limit, Rescue, Word } from "../memory/layout.js";
import { fence, fencedClock } from "../memory/ordering.js";
import type { Engine, Spared } from "./engine.js";
import { orecs, stamp } from "./orecs.js";
import type { Region } from "./region.js";
import { Form, noteElement, ownLog } from "./rescue-log.js";
import { after, CLAIM, held, tryLock, unlock, unlockAt } from "./sequence-lock.js";
import { wasValid } from "./signature.js";
import { extend, lockAndExtend } from "./subscription.js";
import { timeAfter, trailAt, Written } from "./trail.js";
import { anyWaiters, flagWaiters, written } from "./waiters.js";

const enum Capacity {
  Stores = Limit.TrailEntriesPerCommit,
  /** Loop iterations and calls. */
  Fuel = 2048,
  /** How often one access may find that another commit has overtaken it. */
  Extensions = 16,
}

type Numbers = Record<number, number>;

// The undo log is the thread's rescue log. The place of each entry is on the trail too, and an element of a user's
// array has two more columns.
const STORE_COUNT = ownLog + Rescue.Length;
const PLACES = ownLog + Rescue.Entries;
const VALUES = (PLACES >> 1) + 1;
const undoArrays = new Array<Numbers | undefined>(Capacity.Stores).fill(undefined);
const undoElements = new Float64Array(Capacity.Stores);

const log = {
  /** Up to this count, a store needs no more than its entry. It is 0 until the lock is held, and wherever there are orecs. */
  room: 0,
  /** Whether stores have left the trail by being undone. */
  hasUndone: false,
  /** The time of this thread's last commit that wrote on the fast path. */
  committed: Clock.Never as number,
};

const isLocked = (): boolean => held.since !== Clock.Never;
export const htmHoldsLock = (): boolean => isLocked() && !(tx.flags & Flag.OffFastPath);

const storeCount = (): number => words[STORE_COUNT];
const placeOf = (row: number): number => words[trailAt(held.since, row)];

/** Between transactions: whether the last one wrote, on the fast path, and another thread has committed since. */
export const wasFollowed = (): boolean =>
  tx.snapshot !== Clock.Never && tx.snapshot === log.committed && tx.snapshot !== words[Word.Clock];

/** After an access that found the clock moved. `round` counts those of one barrier. */
export function catchUp(round: number): void {
  if (round === Capacity.Extensions || !extend()) restart(Cause.Conflict);
}

// V8 inlines by size, and a call costs a tenth of a short transaction. So the functions that every writer goes through
// spell out what the smaller ones would do.

/** Whether the cell needs an entry in this log. */
function prepareStore(at: number): boolean {
  const time = tx.snapshot;
  if ((tx.flags | (time & 1) | words[Word.Attention]) === 0 && orecs.inUse === false) {
    if (Atomics.compareExchange(words, Word.Clock, time, (words[CLAIM] = time + 1)) === time) {
      tx.snapshot = (held.since = time) + 1;
      tx.fuel = Capacity.Fuel;
      log.room = Capacity.Stores;
      if (weaklyOrdered) fence(); // no store in place may show before the odd clock does
      return true;
    }
    words[CLAIM] = 0;
  }
  return prepareSlowly(at);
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
}

function prepareSlowly(at: number): boolean {
  if (tx.flags & Flag.OffFastPath || isPrivate(at)) return false;
  if (!isLocked()) lock();
  if (storeCount() === Capacity.Stores) restart(Cause.Capacity);
  if (!orecs.inUse) log.room = Capacity.Stores;
  else if (at !== Written.Buffer) stamp(at, after(held.since));
  return true;
}

/** Whether the cell may now be loaded and stored as plain memory. It may if it is new, or else on the fast path. */
export function claim(at: number): boolean {
  const row = words[STORE_COUNT];
  if ((row >= log.room || tx.flags & Flag.Allocated) && !prepareStore(at)) return isPrivate(at);
  words[Word.Trail + (((held.since >> 1) + row) & (Limit.TrailEntries - 1))] = words[PLACES + (row << 2)] = at;
  cells[VALUES + (row << 1)] = cells[at];
  words[STORE_COUNT] = row + 1;
  return true;
}

/** Before a store to an element of an array over the whole of a region. */
export function htmSaveElement(region: Region, array: Uint8Array | Int32Array, element: number): void {
  htmMakeRoom();
  bus[0] = array[element];
  const size = array.BYTES_PER_ELEMENT;
  htmSaveLoaded(array, element, region, element * size, size === 1 ? Form.Uint8 : Form.Int32);
}

/** On the fast path, takes the lock and makes sure that the log has room for an element. */
export const htmMakeRoom = (): boolean => words[STORE_COUNT] < log.room || prepareStore(Written.Buffer);

/** Takes the element's value, which must survive a trip through a double, from the bus. */
export function htmSaveLoaded(array: Numbers, element: number, region: Region, offset: number, form: number): void {
  const row = words[STORE_COUNT];
  words[Word.Trail + (((held.since >> 1) + row) & (Limit.TrailEntries - 1))] = Written.Buffer;
  // A store of a reference costs a write barrier.
  if (undoArrays[row] !== array) undoArrays[row] = array;
  undoElements[row] = element;
  words[STORE_COUNT] = noteElement(row, region, offset, form);
}

/** Between transactions. A commit leaves them in the log, where they would keep their buffers alive. */
export function htmForgetArrays(): void {
  if (!isLocked()) undoArrays.fill(undefined);
}

function validate(): boolean {
  return isLocked() || !tx.touched || fencedClock() === tx.snapshot || extend();
}

/** Commits, unless that takes more than this. */
export function htmCommitBriefly(): boolean {
  const time = held.since;
  if (time === Clock.Never) return !tx.touched || fencedClock() === tx.snapshot;
  const stores = words[STORE_COUNT];
  if (words[Word.Waiters] !== 0 || stores === 0) return false;
  const next = (time + (stores << 1)) & Clock.Mask;
  if (weaklyOrdered) {
    unlockAt(next);
  } else {
    words[STORE_COUNT] = 0;
    words[Word.Clock] = next;
    held.since = Clock.Never;
  }
  // The next transaction starts from here, with no fence, unless another thread commits first.
  log.committed = tx.snapshot = next;
  log.room = 0;
  return true;
}

function commit(): boolean {
  if (!isLocked()) return validate();
  if (anyWaiters()) {
    for (let row = 0; row < storeCount(); row++) {
      if (placeOf(row) !== Written.Buffer) written.addCell(placeOf(row));
      else addElement(undoArrays[row] as Float64Array, undoElements[row]);
    }
    flagWaiters();
  }
  release();
  log.committed = tx.snapshot;
  return true;
}

function release(): void {
  if (storeCount() === 0) words[trailAt(held.since, 0)] = Written.Nothing;
  // A reader whose loads were reordered may have seen a store that was undone, and only the trail can tell it so.
  tx.snapshot = log.hasUndone ? unlock(held.since) : unlockAt(timeAfter(held.since, storeCount() || 1));
  closeLog();
}

function closeLog(): void {
  log.room = 0;
  log.hasUndone = false;
}

function addElement({ byteOffset, BYTES_PER_ELEMENT: size }: Float64Array, element: number): void {
  for (let byte = 0; byte < size; byte += 4) written.addBufferWord(byteOffset + element * size + byte);
}

/** Takes the lock, and gives it and the undo log to the serial engine, which has no place for a buffer's elements. */
export function htmHandOver(takeOver: (at: number, old: number) => void): void {
  if (!isLocked()) lock();
  for (let row = 0; row < storeCount(); row++) if (placeOf(row) === Written.Buffer) restart(Cause.NeedsSerial);
  for (let row = 0; row < storeCount(); row++) takeOver(placeOf(row), cells[VALUES + (row << 1)]);
  closeLog();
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
    for (let row = storeCount() - 1; row >= checkpoint; row--) {
      log.hasUndone = true;
      const at = placeOf(row);
      if (at === Written.Buffer) (undoArrays[row] as Numbers)[undoElements[row]] = cells[VALUES + (row << 1)];
      else if (!spared?.(at)) cells[at] = cells[VALUES + (row << 1)];
      words[STORE_COUNT] = row;
    }
  },

  abort(): void {
    if (isLocked()) release();
    else closeLog();
    tx.snapshot = Clock.Never;
  },

  listReads: (): boolean => !tx.touched,
  validate,
  commit,
};
