// Any call can overflow the stack, those that an engine makes while it holds the lock included. The thread then marks
// its attempt as abandoned, which takes no call, and whoever comes first undoes it as if the thread had died.
import { Clock, tx } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Rescue, Word } from "../memory/layout.js";
import { pause } from "./backoff.js";
import { bufferUse, bufferWrites } from "./buffer-logs.js";
import { htm } from "./htm.js";
import { rescue } from "./rescue.js";
import { ownLog } from "./rescue-log.js";
import { selected } from "./selection.js";
import { held, unlockIfHeld } from "./sequence-lock.js";
import { lockAtRest, serial } from "./serial.js";
import { stalled } from "./stalls.js";
import { leaveQueue } from "./tickets.js";

export const ABANDONED: number = ownLog + Rescue.Abandoned;

/** Ends an attempt that stopped at any point, with all of its stores or none. It can itself be cut short and run again. */
export function letGo(): void {
  const deadline = performance.now() + words[Word.StallMs];
  for (let round = 0; Atomics.load(words, ABANDONED) !== 0; round++) {
    if (performance.now() > deadline) throw stalled();
    if (!rescue()) pause(round);
  }
  held.since = Clock.Never;
  // It may have stopped between two engines.
  for (const engine of [htm, selected.fallback, serial]) engine.abort();
  bufferWrites.truncate(0);
  bufferUse.inPlace = false;
  leaveQueue();
}

/** Between attempts. Runs something while no thread can commit. */
export function atRest<R>(look: () => R): R {
  try {
    lockAtRest();
    const result = look();
    unlockIfHeld();
    return result;
  } catch (error) {
    tx.snapshot = Clock.Never;
    tx.closing = 1;
    if (held.since !== Clock.Never) Atomics.store(words, ABANDONED, 1);
    throw error;
  }
}
