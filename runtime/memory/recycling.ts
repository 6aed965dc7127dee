// A doomed attempt may hold addresses that a collection has recycled, and so read garbage where no barrier looks.
// Where loads are reordered, a fast one may also hold the address of an object whose contents it cannot see yet.
import { Cause, Clock, Flag, restart, tx } from "../descriptor.js";
import { weaklyOrdered } from "../host.js";
import { words } from "./heap.js";
import { Word } from "./layout.js";
import { fence } from "./ordering.js";

/** Restarts the attempt if a collection had begun before any of its loads so far. */
export function confirmEpoch(): void {
  fence(); // after the loads to be confirmed
  if (Atomics.load(words, Word.Epoch) !== tx.epoch) restart(Cause.Conflict);
}

/** Restarts the attempt unless every object that it has read so far was the one that its address stood for. */
export function confirmAddresses(): void {
  confirmEpoch();
  if (weaklyOrdered && !(tx.flags & Flag.OffFastPath) && Atomics.load(words, Word.Clock) !== (tx.snapshot & Clock.Mask))
    restart(Cause.Conflict);
}
