// A doomed attempt may hold addresses that a collection has recycled, and so read garbage where no barrier looks.
import { Cause, restart, tx } from "../descriptor.js";
import { weaklyOrdered } from "../host.js";
import { words } from "./heap.js";
import { Slot, Word } from "./layout.js";
import { ownSlot } from "./slots.js";

/** Restarts the attempt unless every object that it has read so far was still the one that its address stood for. */
export function confirmEpoch(): void {
  if (weaklyOrdered) {
    Atomics.store(words, ownSlot + Slot.Scratch, 0); // after the loads to be confirmed, and before the one below
  }
  if (Atomics.load(words, Word.Epoch) !== tx.epoch) restart(Cause.Conflict);
}
