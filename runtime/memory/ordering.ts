// The fences that weakly ordered processors need and x86 does not. docs/architecture.md has the argument.
import { weaklyOrdered } from "../host.js";
import { words } from "./heap.js";
import { Slot, Word } from "./layout.js";
import { ownSlot } from "./slots.js";

/** Keeps every earlier access ahead of every later one, as far as a sequence lock needs. */
export function fence(): void {
  if (!weaklyOrdered) return;
  Atomics.store(words, ownSlot + Slot.Scratch, 0); // after all earlier accesses
  Atomics.load(words, ownSlot + Slot.Scratch); // after that store, and before all later accesses
}

/** The clock, read after every load that came before. */
export function fencedClock(): number {
  if (weaklyOrdered) fence();
  return Atomics.load(words, Word.Clock);
}
