// Clears up after threads that have died, or have run out of stack: undoes their stores, and frees what they held.
// One thread does so at a time. Each step can be repeated, so if that thread dies too, the next one starts over.
import { inherited, later, onWorkerExit } from "../host.js";
import { callRoll, isDead, markExited } from "../memory/deaths.js";
import { words } from "../memory/heap.js";
import { Orec, Rescue, Word } from "../memory/layout.js";
import { findIndex, findSlot, ownId, releaseSlot, slotsInUse } from "../memory/slots.js";
import { readNotices } from "./buffer-names.js";
import { orecOf } from "./orecs.js";
import { entryAt, rescueLogOf } from "./rescue-log.js";
import { undoStores } from "./rescue-undo.js";
import { timeAfter, trailAt, Written } from "./trail.js";
import { nudgeWaiters, rouseWaiters } from "./waiters.js";

/** Asking about one thread takes a few microseconds, so roll calls this far apart take a tenth of a core at most. */
const MS_PER_THREAD = 0.05;

const hasAbandoned = (index: number): boolean => Atomics.load(words, rescueLogOf(index) + Rescue.Abandoned) !== 0;
const needsRescue = (index: number): boolean => isDead(index) || hasAbandoned(index);

/** The slot of a thread that may have put this odd time on the clock, or -1. The one that did is among them. */
export const claimantOf = (time: number): number =>
  findIndex((index) => Atomics.load(words, rescueLogOf(index) + Rescue.Claim) === time);

/** The odd time on the clock if no thread claims it, or else 0. */
function orphanedTime(): number {
  const time = Atomics.load(words, Word.Clock); // acquires the holder's claim
  // A holder that has since let go may have made a new claim.
  return time & 1 && claimantOf(time) < 0 && Atomics.load(words, Word.Clock) === time ? time : 0;
}

function releaseOrecs(index: number): void {
  for (let row = Atomics.load(words, Word.Committing + index) - 1; row >= 0; row--) {
    const at = words[entryAt(rescueLogOf(index), row)];
    Atomics.compareExchange(words, orecOf(at) + Orec.Owner, index + 1, 0);
  }
  Atomics.store(words, Word.Committing + index, 0);
}

function rescueThread(index: number): void {
  const log = rescueLogOf(index);
  // One that dies only later may by then have begun another transaction.
  const wasDead = isDead(index);
  readNotices();
  // A sleeper may be the only one to have the buffer that it takes.
  if (!undoStores(index)) return nudgeWaiters();
  releaseOrecs(index);
  Atomics.store(words, log + Rescue.Claim, 0); // after the undoing, since the lock may now be released
  // It may have marked a sleeper as woken, and not got to tell it.
  rouseWaiters();
  Atomics.store(words, log + Rescue.Abandoned, 0);
  if (wasDead) releaseSlot(index);
}

function releaseOrphanedLock(): void {
  const time = orphanedTime();
  if (time === 0) return;
  // A fast attempt may have read what has been undone.
  words[trailAt(time - 1, 0)] = Written.Everything;
  Atomics.store(words, Word.Clock, timeAfter(time - 1, 1)); // publishes the undoing
}

/** For the threads that are known to need it. Returns false if a living thread is already at it. */
export function rescue(): boolean {
  const rescuer = Atomics.load(words, Word.Rescuer);
  if (rescuer === 0 && findIndex(needsRescue) < 0 && orphanedTime() === 0) return true;
  if (rescuer !== 0 && rescuer !== ownId && findSlot(rescuer) >= 0) return false;
  if (Atomics.compareExchange(words, Word.Rescuer, rescuer, ownId) !== rescuer) return false;
  try {
    for (let index = slotsInUse() - 1; index >= 0; index--) if (needsRescue(index)) rescueThread(index);
    releaseOrphanedLock();
  } finally {
    Atomics.store(words, Word.Rescuer, 0);
  }
  readNotices();
  return true;
}

export function lookForDead(): void {
  callRoll();
  rescue();
}

/** A test's fake timers stop the date, which this many waits in one millisecond give away. */
const WAITS_IN_STOPPED_TIME = 64;
const lastWait = { date: 0, count: 0 };

/** For a thread that has been waiting for another, which may be dead. */
export function suspectDeath(): void {
  const now = Date.now();
  lastWait.count = now === lastWait.date ? lastWait.count + 1 : 1;
  lastWait.date = now;
  const isDue = Math.abs((now - words[Word.LastRollCall]) | 0) > slotsInUse() * MS_PER_THREAD;
  if (!isDue && lastWait.count % WAITS_IN_STOPPED_TIME !== 0) return;
  words[Word.LastRollCall] = now;
  lookForDead();
}

/** Waiting for the rescuer could be waiting for a worker whose own end is next in this thread's event loop. */
function rescueSoon(): void {
  if (!rescue()) later(1, rescueSoon);
}

onWorkerExit((threadId) => {
  markExited(threadId + 1);
  rescueSoon();
});

// A parent that starts workers and never gets to hear of their ends would use up the slots.
if (inherited !== undefined) lookForDead();
