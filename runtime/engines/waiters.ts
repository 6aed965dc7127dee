// What a commit owes to the threads that sleep in `retry`. Each has published a filter of what it read.
// A committer looks at them while others still see it as committing, so a sleeper that it misses sees its writes.
import { notify } from "../host.js";
import { words } from "../memory/heap.js";
import { Slot, Wake, Word } from "../memory/layout.js";
import { fence } from "../memory/ordering.js";
import { slotAt, slotsInUse } from "../memory/slots.js";
import { Filter } from "./filter.js";
import { activateTicket } from "./tickets.js";

export const anyWaiters = (): boolean => words[Word.Waiters] !== 0;

/** Filled by the committer, before it calls `flagWaiters`. */
export const written = new Filter();

const flag = (slot: number): boolean =>
  Atomics.compareExchange(words, slot + Slot.Wake, Wake.Asleep, Wake.Woken) === Wake.Asleep;

/**
 * Ahead of the commit point, after which nobody would know if this thread died. Its plain loads come after the
 * compare-and-swap of the clock with which the commit began.
 */
export function flagWaiters(): void {
  for (let index = words[Word.SlotsInUse] - 1; index >= 0; index--) {
    const slot = slotAt(index);
    // One that is marked as woken is told again, since whoever marked it may have died before it could.
    if (words[slot + Slot.Wake] === Wake.Awake) continue;
    fence(); // the filter was published ahead of that word
    if (!written.meets(index)) continue;
    // One that others keep beating to it joins the queue for the lock before they can see this commit.
    if (flag(slot)) activateTicket(slot);
    notify(words, slot + Slot.Wake);
  }
  written.clear();
}

/** Lets every sleeper look up. Each finds for itself that nothing has changed. */
export function nudgeWaiters(): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) flag(slotAt(index));
  rouseWaiters();
}

/** After a thread has stopped halfway through waking one, to whose ticket all others may be yielding. */
export function rouseWaiters(): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const wake = slotAt(index) + Slot.Wake;
    if (Atomics.load(words, wake) === Wake.Woken) notify(words, wake);
  }
}
