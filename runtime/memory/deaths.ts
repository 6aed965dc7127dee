// How a thread comes to be known as dead. Silence is never enough: it takes the word of Node or of the operating system.
import { hasEnded } from "../host.js";
import { words } from "./heap.js";
import { Owner, Slot } from "./layout.js";
import { ownerOf, slotAt, slotsInUse } from "./slots.js";

export const isDead = (index: number): boolean => (ownerOf(index) & Owner.Dead) !== 0;

/** Fails if the slot has changed hands since `owner` was read. */
function markDead(index: number, owner: number): void {
  Atomics.compareExchange(words, slotAt(index) + Slot.Owner, owner, owner | Owner.Dead);
}

/** Asks the operating system about every thread. */
export function callRoll(): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const owner = ownerOf(index); // acquires the clearing of the last owner's task
    const task = Atomics.load(words, slotAt(index) + Slot.Task);
    if (owner > 0 && task !== 0 && hasEnded(task)) markDead(index, owner);
  }
}

/** A worker's own workers end before it does, and nobody else hears of that. */
export function markFamilyDead(id: number): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const owner = ownerOf(index);
    if ((owner & Owner.Id) === id) markDead(index, owner);
    else if (owner !== 0 && Atomics.load(words, slotAt(index) + Slot.Parent) === id) markFamilyDead(owner & Owner.Id);
  }
}
