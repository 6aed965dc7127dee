// The emulated hardware transaction. It keeps no read log: the clock stands for everything it has read, so any commit
// aborts it. Its first store takes the sequence lock, and stores then go in place. Since that stops every other thread,
// it is bounded from there on, in stores and in time, as hardware is by its cache and its timer.
import { Cause, Clock, Flag, restart, tx } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import type { Engine, Spared } from "./engine.js";
import { fencedClock } from "./ordering.js";
import { anyCommitting, orecs, stamp } from "./orecs.js";
import { after, held, mayLock, tryLock, unlock } from "./sequence-lock.js";
import { anyWaiters, flagWaiters, notifyWaiters, written } from "./waiters.js";

const enum Capacity {
  Stores = 256,
  /** Loop iterations and calls. */
  Fuel = 2048,
}

const undoPlaces = new Int32Array(Capacity.Stores);
const undoValues = new Float64Array(Capacity.Stores);

type Numbers = Record<number, number>;

/** In place of a cell: the entry is for an element of a user's array. */
const OFF_HEAP = -1;
const undoArrays = new Array<Numbers | undefined>(Capacity.Stores).fill(undefined);
const undoElements = new Float64Array(Capacity.Stores);

const state = {
  stores: 0,
  /** This many stores need no more than their undo entry. It is 0 until the lock is held, and wherever there are orecs. */
  room: 0,
};

const isLocked = (): boolean => held.since !== Clock.Never;
export const htmHoldsLock = (): boolean => isLocked() && !(tx.flags & Flag.OffFastPath);

/** Takes a snapshot at a moment when memory is at rest, if one comes soon. */
export function htmSubscribe(): boolean {
  for (let round = 0; round < SPINNING_ROUNDS; round++) {
    const time = Atomics.load(words, Word.Clock); // acquires the stores of every commit up to that time
    if ((time & 1) === 0 && mayLock() && !(orecs.inUse && anyCommitting())) {
      tx.snapshot = time;
      return true;
    }
    pause(round);
  }
  return false;
}

function lock(): void {
  const time = tx.snapshot;
  if (time === Clock.Never || !tryLock(time)) restart(Cause.Conflict);
  tx.snapshot = time + 1;
  tx.fuel = Capacity.Fuel;
}

function prepareStore(at: number): void {
  if (!isLocked()) lock();
  if (state.stores === Capacity.Stores) restart(Cause.Capacity);
  if (!orecs.inUse) state.room = Capacity.Stores;
  else if (at !== OFF_HEAP) stamp(at, after(held.since));
}

/** Before a store in place. */
export function htmSave(at: number): void {
  const index = state.stores;
  if (index >= state.room) prepareStore(at);
  undoPlaces[index] = at;
  undoValues[index] = cells[at];
  state.stores = index + 1;
}

export function htmStore(at: number): void {
  htmSave(at);
  cells[at] = bus[0];
}

/** Before a store to an element of a user's shared array. Its value must survive a trip through a double. */
export function htmSaveElement(array: Numbers, element: number): void {
  const index = state.stores;
  if (index >= state.room) prepareStore(OFF_HEAP);
  undoPlaces[index] = OFF_HEAP;
  undoArrays[index] = array;
  undoElements[index] = element;
  undoValues[index] = array[element];
  state.stores = index + 1;
}

/** Between transactions. A commit leaves them in the log, where they would keep their buffers alive. */
export function htmForgetArrays(): void {
  undoArrays.fill(undefined, state.stores);
}

function validate(): boolean {
  return isLocked() || !tx.touched || fencedClock() === tx.snapshot;
}

export function htmCommit(): boolean {
  const time = held.since;
  if (time === Clock.Never) return !tx.touched || fencedClock() === tx.snapshot;
  if (anyWaiters()) return commitAndWake(time);
  return release(time);
}

function commitAndWake(time: number): true {
  for (let i = 0; i < state.stores; i++) {
    if (undoPlaces[i] !== OFF_HEAP) written.addCell(undoPlaces[i]);
    else noteElement(undoArrays[i] as Float64Array, undoElements[i]);
  }
  flagWaiters();
  release(time);
  notifyWaiters();
  return true;
}

function noteElement({ byteOffset, BYTES_PER_ELEMENT: size }: Float64Array, element: number): void {
  for (let byte = 0; byte < size; byte += 4) written.addBufferWord(byteOffset + element * size + byte);
}

/** Takes the lock, and gives it and the undo log to the serial engine, which has no place for a buffer's elements. */
export function htmHandOver(takeOver: (at: number, old: number) => void): void {
  if (!isLocked()) lock();
  for (let i = 0; i < state.stores; i++) if (undoPlaces[i] === OFF_HEAP) restart(Cause.NeedsSerial);
  for (let i = 0; i < state.stores; i++) takeOver(undoPlaces[i], undoValues[i]);
  state.stores = state.room = 0;
}

function release(time: number): true {
  // The next transaction starts from here, with no fence, unless another thread commits first.
  tx.snapshot = unlock(time);
  state.stores = state.room = 0;
  return true;
}

export const htm: Engine = {
  commits: Counter.HtmCommits,

  // `htmSubscribe` has taken the snapshot.
  begin(): void {},

  load(at: number): void {
    bus[0] = cells[at];
    if (words[Word.Clock] !== tx.snapshot) restart(Cause.Conflict);
  },

  checkpoint: (): number => state.stores,

  rollback(checkpoint: number, spared?: Spared): void {
    for (; state.stores > checkpoint; state.stores--) {
      const index = state.stores - 1;
      const at = undoPlaces[index];
      if (at === OFF_HEAP) (undoArrays[index] as Numbers)[undoElements[index]] = undoValues[index];
      else if (!spared?.(at)) cells[at] = undoValues[index];
    }
  },

  abort(): void {
    // The clock advances all the same, since others may have seen the stores that were undone.
    state.room = 0;
    if (isLocked()) unlock(held.since);
  },

  listReads: (): boolean => !tx.touched,
  store: htmStore,
  validate,
  commit: htmCommit,
};
