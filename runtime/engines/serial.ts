// Holds the sequence lock from beginning to end, so it cannot conflict. It is the last resort of every engine,
// and all there is to `lock`. It still keeps an undo log, for exceptions.
import { Clock, tx } from "../descriptor.js";
import { bus } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import type { Engine, Spared } from "./engine.js";
import { WriteSet } from "./logs.js";
import { anyCommitting, orecs, stamp } from "./orecs.js";
import { after, held, lock, stalled, unlockIfHeld, wakeQueue } from "./sequence-lock.js";

const undo = new WriteSet();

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

function release(): void {
  tx.snapshot = Clock.Never;
  unlockIfHeld();
  undo.truncate(0);
  wakeQueue();
}

export const serial: Engine = {
  commits: Counter.SerialCommits,

  begin(): void {
    lock();
    if (orecs.inUse) drainCommitters();
    tx.snapshot = held.since + 1;
  },

  load(at: number): void {
    bus[0] = cells[at];
  },

  store(at: number): void {
    if (!undo.hasInScope(at)) {
      if (orecs.inUse) stamp(at, after(held.since));
      const index = undo.add(at);
      undo.values[index] = cells[at];
    }
    cells[at] = bus[0];
  },

  validate: (): boolean => true,

  commit(): boolean {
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
