// The clock is also a lock: odd while one thread writes in place. All engines share it, which is what lets them mix.
import { Cause, Clock, doom } from "../descriptor.js";
import { weaklyOrdered } from "../host.js";
import { words } from "../memory/heap.js";
import { Rescue, Word } from "../memory/layout.js";
import { fence } from "../memory/ordering.js";
import { newSerial, ownSlot } from "../memory/slots.js";
import { Stall, tracing } from "../tracing.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import { waitForHolder } from "./holder.js";
import { lookForDead } from "./rescue.js";
import { ownLog } from "./rescue-log.js";
import { stalled } from "./stalls.js";
import { cancelUnusedTickets, joinQueue, leaveQueue, mayLock, parkIfStopping, ticketOf } from "./tickets.js";
import { timeAfter, trailAt, Written } from "./trail.js";

/** An optimistic attempt waits this many rounds, about 100 ms, and then joins the queue for the lock. */
export const PATIENCE = 128;
/** A thread that has waited this many rounds for the lock, about 1 ms, goes ahead of all that have not. */
const STARVING = SPINNING_ROUNDS + 6;

/** The clock has no room for the holder's name, so a thread notes here which time it is about to put on it. */
export const CLAIM: number = ownLog + Rescue.Claim;
const LOG_LENGTH = ownLog + Rescue.Length;

/** The time at which this thread took the lock, while it holds it. */
export const held = { since: Clock.Never as number };

/** Succeeds only if nothing has committed since `time`, so it also validates every read made since then. */
export function tryLock(time: number): boolean {
  if (!mayLock() || Atomics.compareExchange(words, Word.Clock, time, (words[CLAIM] = time + 1)) !== time) {
    words[CLAIM] = 0;
    return false;
  }
  held.since = time;
  if (weaklyOrdered) fence(); // no store in place may show before the odd clock does
  return true;
}

export const after = (time: number): number => timeAfter(time, 1);

/** Releases the lock taken at `time`, and returns the new time. Every fast attempt in other threads then aborts. */
export function unlock(time: number): number {
  words[trailAt(time, 0)] = Written.Everything;
  return unlockAt(after(time));
}

/** The same for a holder that has put what it wrote on the trail, up to the time `next`. */
export function unlockAt(next: number): number {
  words[LOG_LENGTH] = 0;
  // Either publishes every plain store before it. Where stores stay in order, the plain one saves a fifth of a transfer.
  if (weaklyOrdered) {
    Atomics.store(words, Word.Clock, next);
    Atomics.load(words, CLAIM); // ahead of the next claim, without which the lock would seem to have no holder
  } else {
    words[Word.Clock] = next;
  }
  held.since = Clock.Never;
  return next;
}

export function unlockIfHeld(): void {
  if (held.since !== Clock.Never) unlock(held.since);
}

/** The time at which nobody was writing in place. Out of patience, dooms the attempt and gives `Clock.Never`. */
export function awaitUnlocked(): number {
  for (let round = 0; round < PATIENCE; round++) {
    const time = Atomics.load(words, Word.Clock); // acquires the stores of every commit up to that time
    if ((time & 1) === 0 && mayLock()) return time;
    waitForHolder(round, time);
  }
  doom(Cause.NeedsSerial);
  return Clock.Never;
}

/** Takes the lock however long the queue. */
export function lock(): void {
  const time = Atomics.load(words, Word.Clock);
  if ((time & 1) !== 0 || !tryLock(time)) queueForLock();
  leaveQueue();
}

function queueForLock(): void {
  let stuckAt: number = Clock.Never;
  let [ticket, stuckSince] = [ticketOf(ownSlot), 0];
  try {
    for (let round = 0, isOverdue = false; ; round++) {
      const time = Atomics.load(words, Word.Clock);
      if ((time & 1) === 0 && tryLock(time)) return;
      parkIfStopping();
      if (round >= STARVING) {
        if (ticketOf(ownSlot) === 0) joinQueue((ticket ||= newSerial()));
        if (time !== stuckAt) [stuckAt, stuckSince] = [time, performance.now()];
        else if (isOverdue) throw stalled();
        cancelUnusedTickets();
        // Roll calls take turns, and the threads that have made them may lack a buffer that this one has.
        if ((isOverdue = (time & 1) !== 0 && performance.now() - stuckSince > words[Word.StallMs])) lookForDead();
      }
      tracing.by?.stalls(Stall.Lock);
      pause(round);
      tracing.by?.resumes();
    }
  } finally {
    leaveQueue();
  }
}
