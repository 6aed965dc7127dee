// NOrec (Dalessandro, Spear and Scott, 2010). The sequence lock is its only metadata: when the clock has moved,
// a transaction compares what it read with what is there now, and carries on if nothing differs.
import { Cause, Clock, restart } from "../descriptor.js";
import { weaklyOrdered } from "../host.js";
import { bus, isTagged } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { fencedClock } from "../memory/ordering.js";
import { bufferReadsAreCurrent } from "./buffer-logs.js";
import type { SoftwareEngine } from "./engine.js";
import {
  canWriteBack,
  checkpoint,
  clear,
  hasRead,
  hasWritten,
  MOST_VALIDATIONS,
  reads,
  rollback,
  store,
  wasCollected,
  writeBackAndUnlock,
  writes,
} from "./redo.js";
import { awaitUnlocked, tryLock } from "./sequence-lock.js";

/** The last time at which the read set was known to be consistent. */
let snapshot: number = Clock.Never;

function readsAreCurrent(from = 0): boolean {
  if (wasCollected()) return false;
  for (let i = from; i < reads.length; i++) if (!Object.is(cells[reads.places[i]], reads.values[i])) return false;
  return bufferReadsAreCurrent();
}

function revalidate(): boolean {
  for (let round = 0; round < MOST_VALIDATIONS; round++) {
    const time = awaitUnlocked();
    if (time === Clock.Never) return false;
    const current = readsAreCurrent();
    // A writer got in during the comparison, which therefore says nothing either way.
    if (fencedClock() !== time) continue;
    if (current) snapshot = time;
    return current;
  }
  return false;
}

function validate(): boolean {
  return fencedClock() === snapshot || revalidate();
}

/** Taking the lock at the snapshot proves the reads current, so nothing is validated while it is held. */
function lock(): number {
  if (!canWriteBack()) return Clock.Never;
  for (let round = 0; snapshot === Clock.Never || !tryLock(snapshot); round++) {
    if (round === MOST_VALIDATIONS || !revalidate()) return Clock.Never;
  }
  return snapshot;
}

/** An address that was loaded too early would pass a later comparison, though what it led to was not yet there. */
const clockAfterLoad = (): number => (weaklyOrdered && isTagged() ? fencedClock() : words[Word.Clock]);

export const norec: SoftwareEngine = {
  commits: Counter.StmCommits,

  // The last snapshot serves again. If it is stale, the first read finds out.
  begin(): void {},

  load(at: number): void {
    if (writes.load(at)) return;
    bus[0] = cells[at];
    for (let round = 0; clockAfterLoad() !== snapshot; round++) {
      if (round === MOST_VALIDATIONS || !revalidate()) restart(Cause.Conflict);
      bus[0] = cells[at];
    }
    const index = reads.add(at);
    reads.values[index] = bus[0];
  },

  commit(): boolean {
    if (!hasWritten()) {
      if (hasRead() && !validate()) return false;
    } else {
      if (lock() === Clock.Never) return false;
      snapshot = writeBackAndUnlock(snapshot);
    }
    clear();
    return true;
  },

  resume(time: number): void {
    for (let i = 0; i < reads.length; i++) reads.values[i] = cells[reads.places[i]];
    snapshot = time;
  },

  listReads: (): boolean => true,
  seemsCurrent: readsAreCurrent,
  snapshot: (): number => snapshot,
  lock,
  store,
  validate,
  checkpoint,
  rollback,
  abort: clear,
};
