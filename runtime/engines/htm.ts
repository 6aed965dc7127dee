// The emulated hardware transaction. It keeps a signature of its reads and no log, and aborts when a commit writes into
// that. Its first store takes the sequence lock, and stores then go in place. Since that stops every other thread,
// it is bounded from there on, in stores and in time, as hardware is by its cache and its timer.
import { Cause, Clock, Flag, restart, tx } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Limit } from "../memory/layout.js";
import type { Engine, Spared } from "./engine.js";
import { fencedClock } from "./ordering.js";
import { orecs, stamp } from "./orecs.js";
import { after, held, tryLock, unlockListed } from "./sequence-lock.js";
import { wasValid } from "./signature.js";
import { extend } from "./subscription.js";
import { trailAt, Written } from "./trail.js";
import { anyWaiters, flagWaiters, notifyWaiters, written } from "./waiters.js";

const enum Capacity {
  Stores = Limit.TrailEntriesPerCommit,
  /** Loop iterations and calls. */
  Fuel = 2048,
  /** How often one access may find that another commit has overtaken it. */
  Extensions = 16,
}

type Numbers = Record<number, number>;

// The undo log. The place of each entry is on the trail, and an element of a user's array needs two more columns.
const undoValues = new Float64Array(Capacity.Stores);
const undoArrays = new Array<Numbers | undefined>(Capacity.Stores).fill(undefined);
const undoElements = new Float64Array(Capacity.Stores);

const state = {
  stores: 0,
  /** This many stores need no more than their undo entry. It is 0 until the lock is held, and wherever there are orecs. */
  room: 0,
};

const placeOf = (index: number): number => words[trailAt(held.since, index)];
const isLocked = (): boolean => held.since !== Clock.Never;
export const htmHoldsLock = (): boolean => isLocked() && !(tx.flags & Flag.OffFastPath);

/** After an access that found the clock moved. `round` counts those of one barrier. */
export function catchUp(round: number): void {
  if (round === Capacity.Extensions || !extend()) restart(Cause.Conflict);
}

function lock(): void {
  for (let round = 0; tx.snapshot === Clock.Never || !tryLock(tx.snapshot); round++) catchUp(round);
  tx.snapshot++;
  tx.fuel = Capacity.Fuel;
}

function prepareStore(at: number): void {
  if (!isLocked()) lock();
  if (state.stores === Capacity.Stores) restart(Cause.Capacity);
  if (!orecs.inUse) state.room = Capacity.Stores;
  else if (at !== Written.Buffer) stamp(at, after(held.since));
}

/** Before a store in place. The lock is then held, so plain loads are valid too. */
export function htmSave(at: number): void {
  const index = state.stores;
  if (index >= state.room) prepareStore(at);
  words[trailAt(held.since, index)] = at;
  undoValues[index] = cells[at];
  state.stores = index + 1;
}

export function htmStore(at: number): void {
  htmSave(at);
  cells[at] = bus[0];
}

/** The same for an element of a user's shared array. Its value must survive a trip through a double. */
export function htmSaveElement(array: Numbers, element: number): void {
  htmMakeRoom();
  bus[0] = array[element];
  htmSaveLoaded(array, element);
}

/** Takes the lock, and makes sure that the log has room for an element. */
export function htmMakeRoom(): true {
  if (state.stores >= state.room) prepareStore(Written.Buffer);
  return true;
}

/** Takes the element's value from the bus. */
export function htmSaveLoaded(array: Numbers, element: number): void {
  const index = state.stores;
  words[trailAt(held.since, index)] = Written.Buffer;
  // A store of a reference costs a write barrier, and one transaction is much like the last.
  if (undoArrays[index] !== array) undoArrays[index] = array;
  undoElements[index] = element;
  undoValues[index] = bus[0];
  state.stores = index + 1;
}

/** Between transactions. A commit leaves them in the log, where they would keep their buffers alive. */
export function htmForgetArrays(): void {
  undoArrays.fill(undefined, state.stores);
}

function validate(): boolean {
  return isLocked() || !tx.touched || fencedClock() === tx.snapshot || extend();
}

export function htmCommit(): boolean {
  if (state.stores === 0 || anyWaiters()) return commitSlowly();
  release();
  return true;
}

function release(): void {
  // The next transaction starts from here, with no fence, unless another thread commits first.
  tx.snapshot = unlockListed(held.since, state.stores);
  state.stores = state.room = 0;
}

function commitSlowly(): boolean {
  if (!isLocked()) return !tx.touched || fencedClock() === tx.snapshot || extend();
  if (state.stores === 0) {
    releaseUnchanged();
    return true;
  }
  for (let i = 0; i < state.stores; i++) {
    if (placeOf(i) !== Written.Buffer) written.addCell(placeOf(i));
    else noteElement(undoArrays[i] as Float64Array, undoElements[i]);
  }
  flagWaiters();
  release();
  notifyWaiters();
  return true;
}

/** The clock advances all the same, since others may have seen the stores that were undone. */
function releaseUnchanged(): void {
  words[trailAt(held.since, 0)] = Written.Nothing;
  tx.snapshot = unlockListed(held.since, 1);
  state.room = 0;
}

function noteElement({ byteOffset, BYTES_PER_ELEMENT: size }: Float64Array, element: number): void {
  for (let byte = 0; byte < size; byte += 4) written.addBufferWord(byteOffset + element * size + byte);
}

/** Takes the lock, and gives it and the undo log to the serial engine, which has no place for a buffer's elements. */
export function htmHandOver(takeOver: (at: number, old: number) => void): void {
  if (!isLocked()) lock();
  for (let i = 0; i < state.stores; i++) if (placeOf(i) === Written.Buffer) restart(Cause.NeedsSerial);
  for (let i = 0; i < state.stores; i++) takeOver(placeOf(i), undoValues[i]);
  state.stores = state.room = 0;
}

export const htm: Engine = {
  commits: Counter.HtmCommits,

  // `subscribe` has taken the snapshot.
  begin(): void {},

  load(at: number): void {
    for (let round = 0; (bus[0] = cells[at]), !wasValid(at); round++) catchUp(round);
  },

  checkpoint: (): number => state.stores,

  rollback(checkpoint: number, spared?: Spared): void {
    for (; state.stores > checkpoint; state.stores--) {
      const index = state.stores - 1;
      const at = placeOf(index);
      if (at === Written.Buffer) (undoArrays[index] as Numbers)[undoElements[index]] = undoValues[index];
      else if (!spared?.(at)) cells[at] = undoValues[index];
    }
  },

  abort(): void {
    if (isLocked()) releaseUnchanged();
    tx.snapshot = Clock.Never;
  },

  listReads: (): boolean => !tx.touched,
  store: htmStore,
  validate,
  commit: htmCommit,
};
