// The clock is also a lock: odd while one thread writes in place. All engines share it, which is what lets them mix.
import { Cause, Clock, doom } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { threadId, weaklyOrdered } from "../host.js";
import { words } from "../memory/heap.js";
import { Slot, Word } from "../memory/layout.js";
import { ownSlot, setAttention, slotAt, slotsInUse } from "../memory/slots.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import { waitForHolder } from "./holder.js";
import { fence } from "./ordering.js";
import { timeAfter, trailAt, Written } from "./trail.js";

/** An optimistic attempt waits this many rounds, about 100 ms, and then joins the queue for the lock. */
export const PATIENCE = 128;
/** A thread that has waited this many rounds for the lock, about 1 ms, goes ahead of all that have not. */
const STARVING = SPINNING_ROUNDS + 6;

export const isStopping = (): boolean => words[Word.Attention] !== 0 && words[ownSlot + Slot.Stopping] !== 0;

/** A thread's place in the queue for the lock, or 0. */
export function ticketOf(slot: number): number {
  const ticket = Atomics.load(words, slot + Slot.Ticket);
  return ticket & 1 ? ticket : 0;
}

/** Whether this thread must keep off the lock: it is being stopped, or another has starved for longer. */
function mustYield(): boolean {
  if (isStopping()) return true;
  const own = ticketOf(ownSlot);
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const ticket = ticketOf(slotAt(index));
    if (ticket !== 0 && (own === 0 || ((ticket - own) | 0) < 0)) return true;
  }
  return false;
}

export const mayLock = (): boolean => words[Word.Attention] === 0 || !mustYield();

/** The time at which this thread took the lock, while it holds it. */
export const held = { since: Clock.Never as number };

/** Succeeds only if nothing has committed since `time`, so it also validates every read made since then. */
export function tryLock(time: number): boolean {
  if (words[Word.Attention] !== 0 && mustYield()) return false;
  if (Atomics.compareExchange(words, Word.Clock, time, time + 1) !== time) return false;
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
  // Either publishes every plain store before it. Where stores stay in order, the plain one saves a fifth of a transfer.
  if (weaklyOrdered) Atomics.store(words, Word.Clock, next);
  else words[Word.Clock] = next;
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
  words[Word.SerialHolder] = threadId;
}

export const newTicket = (): number => Atomics.add(words, Word.NextTicket, 2) | 1;

/** Leaves a ticket that holds nobody up, until another thread activates it. */
export function depositTicket(ticket: number): void {
  setAttention(ownSlot + Slot.Ticket, (ticket + 1) | 0);
}

/** In one step, so that a thread which has withdrawn its ticket, or has ended, is never left with one. */
export function activateTicket(slot: number): void {
  const dormant = words[slot + Slot.Ticket];
  if (dormant === 0 || dormant & 1 || words[slot + Slot.Stopping] !== 0) return;
  Atomics.compareExchange(words, slot + Slot.Ticket, dormant, (dormant - 1) | 0);
}

function queueForLock(): void {
  let stuckAt: number = Clock.Never;
  let stuckSince = 0;
  try {
    for (let round = 0; ; round++) {
      const time = Atomics.load(words, Word.Clock);
      if ((time & 1) === 0 && tryLock(time)) return;
      parkIfStopping();
      if (round === STARVING) setAttention(ownSlot + Slot.Ticket, ticketOf(ownSlot) || newTicket());
      if (round > STARVING) {
        if (time !== stuckAt) [stuckAt, stuckSince] = [time, performance.now()];
        else if (performance.now() - stuckSince > words[Word.StallMs]) throw stalled();
      }
      pause(round);
    }
  } finally {
    leaveQueue();
  }
}

export function leaveQueue(): void {
  if (words[ownSlot + Slot.Ticket] !== 0) setAttention(ownSlot + Slot.Ticket, 0);
}

/** Wakes the queue early. Its members also wake by themselves, so the short holds of the fast path skip this. */
export function wakeQueue(): void {
  if (words[Word.Attention] !== 0) Atomics.notify(words, Word.Clock);
}

/** A thread that is about to be terminated stops here, where it holds nothing. */
export function parkIfStopping(): void {
  while (isStopping()) {
    // Everyone would go on yielding to its ticket, the thread that is stopping it included.
    leaveQueue();
    Atomics.wait(words, ownSlot + Slot.Stopping, 1);
  }
}

export function stalled(): AtomicError {
  return new AtomicError(
    "STALLED",
    `Another thread has held the heap's lock for over ${words[Word.StallMs]} ms (thread ${words[Word.SerialHolder]} ` +
      "was the last to run serially). If its transaction is only slow, raise configure({ stallMs }). " +
      "If a worker was killed in mid-transaction, end workers with the terminate() that spawn returns.",
  );
}
