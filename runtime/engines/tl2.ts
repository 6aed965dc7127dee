// TL2 (Dice, Shalev and Shavit, 2006), with timestamp extension. Cells hash to ownership records, each stamped with
// the time of its last commit. Writers lock only the records that they write, so disjoint commits overlap.
import { Cause, Clock, doom, Flag, restart, tx } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Orec, Rescue, Word } from "../memory/layout.js";
import { fence, fencedClock } from "../memory/ordering.js";
import { ownIndex } from "../memory/slots.js";
import { tracing } from "../tracing.js";
import { pause } from "./backoff.js";
import { bufferReads, bufferReadsAreCurrent } from "./buffer-logs.js";
import type { SoftwareEngine } from "./engine.js";
import { anyCommitting, orecOf, stamp } from "./orecs.js";
import {
  canWriteBack,
  checkpoint,
  clear,
  hasRead,
  hasWritten,
  leaveTrail,
  MOST_VALIDATIONS,
  reads,
  rollback,
  store,
  trailLength,
  wasCollected,
  writeBack,
  writeBackAndUnlock,
  writes,
} from "./redo.js";
import { entryAt, ownLog, setRescueLength } from "./rescue-log.js";
import { after, awaitUnlocked, PATIENCE, tryLock, unlock } from "./sequence-lock.js";
import { mayLock } from "./tickets.js";
import { timeAfter } from "./trail.js";

const SELF = ownIndex + 1;

/** Every commit up to this time is in the snapshot, and no later one. */
let readVersion = 0;

/** Compares within half the clock's range, since it wraps. */
const isLater = (version: number, time: number): boolean => (version - time) << 1 > 0;

/** A version beyond even the next time is not from the future: it is so old that the clock has wrapped since. */
const isAfterSnapshot = (version: number): boolean =>
  isLater(version, readVersion) && !isLater(version, fencedClock() + 1);

function isCurrent(index: number): boolean {
  const orec = orecOf(reads.places[index]);
  const owner = words[orec + Orec.Owner];
  fence(); // a committer stamps before it lets go, so look in the opposite order
  const version = words[orec + Orec.Version];
  // Once the clock has wrapped, a new stamp can equal the old one, or the 0 of an orec that never had any.
  return (owner === 0 || owner === SELF) && version === reads.values[index] && !isAfterSnapshot(version);
}

function readsAreCurrent(from = 0): boolean {
  if (wasCollected()) return false;
  for (let i = from; i < reads.length; i++) if (!isCurrent(i)) return false;
  return true;
}

/** Whether the reads are current without looking. A change of engine can take a snapshot after a collection. */
const isUndisturbed = (time: number): boolean => time === readVersion && !wasCollected();

/** Moves the snapshot to the present, if nothing that was read has changed. */
function extend(): boolean {
  for (let round = 0; round < MOST_VALIDATIONS; round++) {
    const time = awaitUnlocked();
    if (time === Clock.Never || !readsAreCurrent()) return false;
    if (bufferReads.length !== 0) {
      const current = bufferReadsAreCurrent();
      // Values, unlike versions, say nothing if a writer got in during the comparison.
      if (fencedClock() !== time) continue;
      if (!current) return false;
    }
    readVersion = time;
    return true;
  }
  return false;
}

function validate(): boolean {
  return isUndisturbed(fencedClock()) || extend();
}

/** Locks the orecs of the write set, or some of them if it returns false. */
function lockWrites(): boolean {
  for (let i = 0; i < writes.length; i++) {
    const owner = Atomics.compareExchange(words, orecOf(writes.places[i]) + Orec.Owner, 0, SELF);
    if (owner !== 0 && owner !== SELF) return false;
  }
  return true;
}

function unlockWrites(): void {
  fence(); // the values and stamps go first
  for (let i = 0; i < writes.length; i++) {
    const owner = orecOf(writes.places[i]) + Orec.Owner;
    if (words[owner] === SELF) words[owner] = 0;
  }
}

/** Advances the clock and returns the time before, or `Clock.Never` if someone writes in place. */
function advanceClock(): number {
  for (;;) {
    const time = Atomics.load(words, Word.Clock);
    if (time & 1) return Clock.Never;
    if (Atomics.compareExchange(words, Word.Clock, time, timeAfter(time, trailLength())) === time) return time;
  }
}

const enum Outcome {
  Committed,
  Conflict,
  Blocked,
}

function publish(): Outcome {
  if (!mayLock()) return Outcome.Blocked;
  if (!lockWrites()) return Outcome.Conflict;
  const time = advanceClock();
  if (time === Clock.Never) return Outcome.Blocked;
  fence(); // nothing below may move ahead of the new time
  leaveTrail(time);
  if (!isUndisturbed(time) && !readsAreCurrent()) return Outcome.Conflict;
  for (let i = 0; i < writes.length; i++) words[orecOf(writes.places[i]) + Orec.Version] = after(time);
  writeBack();
  tracing.by?.publishes(time, 0);
  setRescueLength(0);
  return Outcome.Committed;
}

function leaveCommit(): void {
  unlockWrites();
  Atomics.store(words, Word.Committing + ownIndex, 0); // publishes the write-back to those who want memory at rest
}

function commitWrites(): boolean {
  // So that a survivor can find the orecs. The write-back logs the same places in the same order.
  for (let i = 0; i < writes.length; i++) words[entryAt(ownLog, i)] = writes.places[i];
  for (let round = 0; round < MOST_VALIDATIONS; round++) {
    // Ahead of the new time: whoever sees that time and wants memory at rest must see this too.
    Atomics.store(words, Word.Committing + ownIndex, writes.length);
    const outcome = publish();
    leaveCommit();
    if (outcome !== Outcome.Blocked) return outcome === Outcome.Committed;
    // The holder of the lock may be waiting for that flag, so wait for it only now.
    if (!extend()) return false;
  }
  return false;
}

/** No commit can start under the lock, but some may still be writing back. */
function committersDrain(): boolean {
  for (let round = 0; round < PATIENCE; round++) {
    if (!anyCommitting()) return true;
    pause(round);
  }
  doom(Cause.NeedsSerial);
  return false;
}

function lock(): number {
  if (!canWriteBack()) return Clock.Never;
  for (let round = 0; round < MOST_VALIDATIONS; round++) {
    const time = awaitUnlocked();
    if (time === Clock.Never) break;
    if (!tryLock(time)) continue;
    if (committersDrain() && (isUndisturbed(time) || (readsAreCurrent() && bufferReadsAreCurrent()))) return time;
    unlock(time);
    break;
  }
  return Clock.Never;
}

/** No orec guards a user's buffer, and only the lock's holder has a long rescue log. */
function commitUnderLock(): boolean {
  const time = lock();
  if (time === Clock.Never) return false;
  for (let i = 0; i < writes.length; i++) stamp(writes.places[i], after(time));
  writeBackAndUnlock(time);
  return true;
}

function tryCommit(): boolean {
  if (!hasWritten()) return !hasRead() || validate();
  return tx.flags & Flag.UsedBuffers || writes.length > Rescue.OwnEntries ? commitUnderLock() : commitWrites();
}

export const tl2: SoftwareEngine = {
  commits: Counter.StmCommits,

  begin(): void {
    // An odd clock rounds down: that writer's stamps are then too late, and a read that meets one waits.
    readVersion = Atomics.load(words, Word.Clock) & ~1;
  },

  load(at: number): void {
    if (writes.load(at)) return;
    const orec = orecOf(at);
    for (let round = 0; round < PATIENCE; round++) {
      const version = words[orec + Orec.Version];
      const freeBefore = words[orec + Orec.Owner] === 0;
      fence();
      bus[0] = cells[at];
      fence();
      const freeAfter = words[orec + Orec.Owner] === 0;
      fence();
      if (!freeBefore || !freeAfter || words[orec + Orec.Version] !== version) {
        // A committer is writing back.
        pause(round);
      } else if (isAfterSnapshot(version) || wasCollected()) {
        if (!extend()) restart(Cause.Conflict);
      } else {
        const index = reads.add(at);
        reads.values[index] = version;
        return;
      }
    }
    restart(Cause.NeedsSerial);
  },

  commit(): boolean {
    if (!tryCommit()) return false;
    clear();
    return true;
  },

  resume(time: number): void {
    for (let i = 0; i < reads.length; i++) reads.values[i] = words[orecOf(reads.places[i]) + Orec.Version];
    readVersion = time;
  },

  listReads(): boolean {
    for (let i = 0; i < reads.length; i++) {
      const value = cells[reads.places[i]];
      fence(); // a version that is still the same after the load vouches for it
      if (!isCurrent(i)) return false;
      reads.values[i] = value;
    }
    return true;
  },

  seemsCurrent: readsAreCurrent,
  snapshot: (): number => readVersion,
  lock,
  store,
  validate,
  checkpoint,
  rollback,
  abort: clear,
};
