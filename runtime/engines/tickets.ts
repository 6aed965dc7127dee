// The queue for the lock. A thread that starves takes a ticket, and all others yield to the oldest.
import { expectTermination } from "../host.js";
import { words } from "../memory/heap.js";
import { Slot, Word } from "../memory/layout.js";
import { findIndex, ownId, ownSlot, setAttention, slotAt, slotsInUse } from "../memory/slots.js";

export const isStopping = (): boolean => words[Word.Attention] !== 0 && words[ownSlot + Slot.Stopping] === ownId;

/** A thread's place in the queue, or 0. */
export function ticketOf(slot: number): number {
  const ticket = Atomics.load(words, slot + Slot.Ticket);
  return ticket & 1 ? ticket : 0;
}

function isAhead(index: number): boolean {
  const ticket = ticketOf(slotAt(index));
  if (ticket === 0) return false;
  const own = ticketOf(ownSlot);
  return own === 0 || ((ticket - own) | 0) < 0;
}

/** Whether this thread must keep off the lock: it is being stopped, or another has starved for longer. */
const mustYield = (): boolean => isStopping() || findIndex(isAhead) >= 0;

export const mayLock = (): boolean => words[Word.Attention] === 0 || !mustYield();

export function joinQueue(ticket: number): void {
  setAttention(ownSlot + Slot.Ticket, ticket);
}

export function leaveQueue(): void {
  if (words[ownSlot + Slot.Ticket] !== 0) setAttention(ownSlot + Slot.Ticket, 0);
}

/** A ticket's holder that leaves the lock free for this long is paused, or its stack has overflowed. */
const UNUSED_TURN_MS = 50;
const lastLook = { time: -1, since: 0 };

/** For a thread that keeps having to yield. Those that still wait take their tickets again. */
export function cancelUnusedTickets(): void {
  const time = Atomics.load(words, Word.Clock);
  if (time !== lastLook.time) [lastLook.time, lastLook.since] = [time, performance.now()];
  if (time & 1 || performance.now() - lastLook.since < UNUSED_TURN_MS) return;
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    if (isAhead(index)) setAttention(slotAt(index) + Slot.Ticket, 0);
  }
}

/** Leaves a ticket that holds nobody up, until another thread activates it. */
export function depositTicket(ticket: number): void {
  joinQueue((ticket + 1) | 0);
}

/** In one step, so that a thread which has withdrawn its ticket, or has ended, is never left with one. */
export function activateTicket(slot: number): void {
  const dormant = words[slot + Slot.Ticket];
  if (dormant === 0 || dormant & 1 || words[slot + Slot.Stopping] !== 0) return;
  Atomics.compareExchange(words, slot + Slot.Ticket, dormant, (dormant - 1) | 0);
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
    expectTermination();
    Atomics.wait(words, ownSlot + Slot.Stopping, ownId);
  }
}
