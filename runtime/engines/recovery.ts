// Any call can overflow the stack, those that an engine makes while it holds the lock included. The thread then marks
// its attempt as abandoned, which takes no call, and whoever comes first undoes it as if the thread had died.
import { Clock } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Rescue, Word } from "../memory/layout.js";
import { pause } from "./backoff.js";
import type { Engine } from "./engine.js";
import { rescue } from "./rescue.js";
import { ownLog } from "./rescue-log.js";
import { held } from "./sequence-lock.js";
import { stalled } from "./stalls.js";
import { leaveQueue } from "./tickets.js";

export const ABANDONED: number = ownLog + Rescue.Abandoned;

/** Ends an attempt that stopped at any point, with all of its stores or none. It can itself be cut short and run again. */
export function letGo(engine: Engine): void {
  const deadline = performance.now() + words[Word.StallMs];
  for (let round = 0; Atomics.load(words, ABANDONED) !== 0; round++) {
    if (performance.now() > deadline) throw stalled();
    if (!rescue()) pause(round);
  }
  held.since = Clock.Never;
  engine.abort();
  leaveQueue();
}
