// A doomed attempt may hold addresses that a collection has recycled, and so read garbage where no barrier looks.
// Where loads are reordered, a fast one may also hold the address of an object whose contents it cannot see yet.
import { Cause, Flag, restart, tx } from "../descriptor.js";
import { weaklyOrdered } from "../host.js";
import { words } from "./heap.js";
import { Slot, Word } from "./layout.js";
import { ownSlot } from "./slots.js";

/** Restarts the attempt unless every object that it has read so far was the one that its address stood for. */
export function confirmAddresses(): void {
  if (weaklyOrdered) {
    Atomics.store(words, ownSlot + Slot.Scratch, 0); // after the loads to be confirmed, and before those below
    if (!(tx.flags & Flag.OffFastPath) && Atomics.load(words, Word.Clock) !== tx.snapshot) restart(Cause.Conflict);
  }
  if (Atomics.load(words, Word.Epoch) !== tx.epoch) restart(Cause.Conflict);
}
