// How a thread comes to be known as dead. Silence is never enough: it takes the word of the platform or of the operating system.
import { exitProves, hasEnded } from "../host.js";
import { words } from "./heap.js";
import { Holding, Owner, Slot } from "./layout.js";
import { findSlot, ownerOf, slotAt, slotsInUse } from "./slots.js";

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

/** Whether it has run the last of its code, by its own account. */
function hasLeft(id: number): boolean {
  const index = findSlot(id);
  return index >= 0 && Atomics.load(words, slotAt(index) + Slot.Holding) === Holding.Leaving;
}

/** For a worker whose exit has been reported. Its own workers may have ended before it, and nobody else hears of those. */
export function markExited(id: number): void {
  if (exitProves === "nothing" && !hasLeft(id)) return;
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const owner = ownerOf(index);
    if ((owner & Owner.Id) === id) markDead(index, owner);
    else if (exitProves !== "family") continue;
    else if (owner !== 0 && Atomics.load(words, slotAt(index) + Slot.Parent) === id) markExited(owner & Owner.Id);
  }
}
