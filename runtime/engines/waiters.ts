// What a commit owes to the threads that sleep in `retry`. Each has published a Bloom filter of what it read.
// A committer looks at them while others still see it as committing, so a sleeper that it misses sees its writes.
import { words } from "../memory/heap.js";
import { Limit, Slot, Wake, Word } from "../memory/layout.js";
import { setAttention, slotAt, slotsInUse } from "../memory/slots.js";

const BITS = Limit.FilterWords * 32;

export class Filter {
  readonly bits = new Int32Array(Limit.FilterWords);

  addCell(at: number): void {
    this.bits[(at & (BITS - 1)) >> 5] |= 1 << (at & 31);
  }

  /** By offset alone, since no two threads have the same name for a buffer. */
  addBufferWord(offset: number): void {
    this.addCell(Math.floor(offset / 4) + BITS / 2);
  }

  addEverything(): void {
    this.bits.fill(-1);
  }

  meets(start: number): boolean {
    for (let i = 0; i < Limit.FilterWords; i++) if (this.bits[i] & words[start + i]) return true;
    return false;
  }
}

export const filterOf = (index: number): number => Word.Filters + index * Limit.FilterWords;
export const anyWaiters = (): boolean => words[Word.Waiters] !== 0;

/** Filled by the committer, before it calls `flagWaiters`. */
export const written = new Filter();
const flagged: number[] = [];

export function flagWaiters(): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const slot = slotAt(index);
    if (Atomics.load(words, slot + Slot.Wake) !== Wake.Asleep || !written.meets(filterOf(index))) continue;
    if (Atomics.compareExchange(words, slot + Slot.Wake, Wake.Asleep, Wake.Claimed) !== Wake.Asleep) continue;
    // One that others keep beating to it goes to the head of the queue for the lock before they can see this commit.
    const priority = words[slot + Slot.Priority];
    if (priority !== 0 && words[slot + Slot.Stopping] === 0) setAttention(slot + Slot.Ticket, priority);
    Atomics.store(words, slot + Slot.Wake, Wake.Woken);
    flagged.push(slot + Slot.Wake);
  }
  written.bits.fill(0);
}

/** Once the lock is free, which is the first thing that they will want. */
export function notifyWaiters(): void {
  while (flagged.length !== 0) Atomics.notify(words, flagged.pop() as number);
}

/** Lets every sleeper look up, without telling it that anything has changed. */
export function nudgeWaiters(): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) Atomics.notify(words, slotAt(index) + Slot.Wake);
}
