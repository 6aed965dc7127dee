// NOrec (Dalessandro, Spear and Scott, 2010). The sequence lock is its only metadata: when the clock has moved,
// a transaction compares what it read with what is there now, and carries on if nothing differs.
import { Cause, Clock, restart } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import type { Engine } from "./engine.js";
import { fencedClock } from "./ordering.js";
import { checkpoint, clear, reads, rollback, store, writeBack, writes } from "./redo.js";
import { awaitUnlocked, tryLock, unlock } from "./sequence-lock.js";

/** Commits may keep overtaking a long validation. After this many, it counts as a conflict. */
const MOST_VALIDATIONS = 32;

/** The last time at which the read set was known to be consistent. */
let snapshot: number = Clock.Never;

function readsAreCurrent(): boolean {
  for (let i = 0; i < reads.length; i++) if (!Object.is(cells[reads.places[i]], reads.values[i])) return false;
  return true;
}

function revalidate(): boolean {
  for (let round = 0; round < MOST_VALIDATIONS; round++) {
    const time = awaitUnlocked();
    if (time === Clock.Never) return false;
    const current = readsAreCurrent();
    // A writer got in during the comparison, which therefore says nothing either way.
    if (fencedClock() !== time) continue;
    snapshot = time;
    return current;
  }
  return false;
}

function validate(): boolean {
  return fencedClock() === snapshot || revalidate();
}

export const norec: Engine = {
  commits: Counter.StmCommits,

  // The last snapshot serves again. If it is stale, the first read finds out.
  begin(): void {},

  load(at: number): void {
    if (writes.load(at)) return;
    bus[0] = cells[at];
    while (words[Word.Clock] !== snapshot) {
      if (!revalidate()) restart(Cause.Conflict);
      bus[0] = cells[at];
    }
    const index = reads.add(at);
    reads.values[index] = bus[0];
  },

  commit(): boolean {
    if (writes.length === 0) {
      if (reads.length !== 0 && !validate()) return false;
    } else {
      // Taking the lock at the snapshot proves the reads current, so nothing is validated while it is held.
      while (snapshot === Clock.Never || !tryLock(snapshot)) if (!revalidate()) return false;
      writeBack();
      snapshot = unlock(snapshot);
    }
    clear();
    return true;
  },

  store,
  validate,
  checkpoint,
  rollback,
  abort: clear,
};
