// Holds the sequence lock from beginning to end, so it cannot conflict. It is the last resort of every engine,
// and all there is to `lock`. It still keeps an undo log, for exceptions.
import { Clock, tx } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { tracing } from "../tracing.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import { keepBufferWrites, noteBufferWrites, noteKeptWrites, refreshBufferReads } from "./buffer-logs.js";
import type { Engine, Spared } from "./engine.js";
import { MOST_READS, WriteSet } from "./logs.js";
import { anyCommitting, orecs, stamp } from "./orecs.js";
import { flagWaitersFor, reads } from "./redo.js";
import { Head, noteCell, preserveCell, rescueLength, setRescueLength } from "./rescue-log.js";
import { after, held, lock, unlockIfHeld } from "./sequence-lock.js";
import { stalled } from "./stalls.js";
import { wakeQueue } from "./tickets.js";
import { anyWaiters } from "./waiters.js";

const undo = new WriteSet();

/** Set before an attempt that may have to wait. It then logs where it reads, though it never needs to validate. */
export const serialMode = { logsReads: false };

/** No TL2 commit can start under the lock, but some may still be writing back. */
function drainCommitters(): void {
  let since = 0;
  for (let round = 0; anyCommitting(); round++) {
    if (round === SPINNING_ROUNDS) since = performance.now();
    if (round > SPINNING_ROUNDS && performance.now() - since > words[Word.StallMs]) {
      unlockIfHeld();
      throw stalled();
    }
    pause(round);
  }
}

export function lockAtRest(): void {
  lock();
  if (orecs.inUse) drainCommitters();
}

function release(): void {
  tx.snapshot = Clock.Never;
  unlockIfHeld();
  undo.truncate(0);
  reads.length = 0;
  serialMode.logsReads = false;
  wakeQueue();
}

export const hasStored = (): boolean => undo.length !== 0;

/** Notes a store that has been made in place, or is about to be. */
export function takeOverStore(at: number, old: number): void {
  const index = undo.add(at);
  undo.values[index] = old;
  undo.checkpoint();
}

/** Makes the stores of a redo log, entry for entry, and empties it. */
export function storeInPlace(redo: WriteSet): void {
  for (let i = 0; i < redo.length; i++) {
    const at = redo.places[i];
    preserveCell(at);
    takeOverStore(at, cells[at]);
    if (orecs.inUse) stamp(at, after(held.since));
    cells[at] = redo.values[i];
  }
  redo.truncate(0);
}

/** The reverse. */
export function takeBackStores(redo: WriteSet): void {
  for (let i = 0; i < undo.length; i++) redo.add(undo.places[i]);
  for (let i = undo.length - 1; i >= 0; i--) {
    redo.values[i] = cells[undo.places[i]];
    cells[undo.places[i]] = undo.values[i];
  }
  redo.checkpoint();
  undo.truncate(0);
}

/** Where a scope's stores begin: to the heap, to words of buffers, and to runs of their bytes. */
export interface StoreMarks {
  readonly stores: number;
  readonly bufferStores: number;
  readonly rawRuns: number;
}

/** Commits the stores since some marks, so that neither an earlier entry nor this thread's death undoes them. */
export function keepStores({ stores, bufferStores, rawRuns }: StoreMarks): void {
  // First, since these calls go deepest, and an overflow among the steps below would commit only some of the stores.
  noteBufferWrites(bufferStores);
  if (anyWaiters()) flagWaitersFor(undo, stores);
  const first = rescueLength();
  let row = first;
  for (let i = stores; i < undo.length; i++) row = noteCell(row, undo.places[i], Head.Kept);
  row = noteKeptWrites(row, bufferStores, rawRuns);
  keepBufferWrites(bufferStores);
  for (let i = 0; i < stores; i++) if (undo.find(undo.places[i]) >= stores) undo.values[i] = cells[undo.places[i]];
  undo.truncate(stores);
  setRescueLength(row);
  tracing.by?.publishes(held.since, first);
}

export const serial: Engine = {
  commits: Counter.SerialCommits,

  begin(): void {
    lockAtRest();
    tx.snapshot = serialMode.logsReads ? Clock.Never : held.since + 1;
  },

  load(at: number): void {
    bus[0] = cells[at];
    if (reads.length < MOST_READS && undo.find(at) < 0) reads.add(at);
  },

  store(at: number): void {
    if (!undo.hasInScope(at)) {
      if (undo.find(at) < 0) preserveCell(at);
      if (orecs.inUse) stamp(at, after(held.since));
      const index = undo.add(at);
      undo.values[index] = cells[at];
    }
    cells[at] = bus[0];
  },

  validate: (): boolean => true,

  listReads(): boolean {
    for (let i = 0; i < reads.length; i++) reads.values[i] = cells[reads.places[i]];
    refreshBufferReads();
    return serialMode.logsReads || !tx.touched;
  },

  commit(): boolean {
    if (anyWaiters()) {
      noteBufferWrites(0);
      flagWaitersFor(undo, 0);
    }
    release();
    return true;
  },

  checkpoint: (): number => undo.checkpoint(),

  rollback(checkpoint: number, spared?: Spared): void {
    for (let i = undo.length - 1; i >= checkpoint; i--) {
      if (!spared?.(undo.places[i])) cells[undo.places[i]] = undo.values[i];
    }
    undo.truncate(checkpoint);
  },

  abort: release,
};
