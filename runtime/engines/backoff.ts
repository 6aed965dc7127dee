import { doze } from "../host.js";
import { words } from "../memory/heap.js";
import { Slot, Word } from "../memory/layout.js";
import { ownSlot } from "../memory/slots.js";
import { suspectDeath } from "./rescue.js";

/** Rounds of waiting that spin. Later ones sleep, since the thread waited for may need this core. */
export const SPINNING_ROUNDS = 12;
const LONGEST_SLEEP_MS = 1;
/** After about a millisecond, the thread waited for may be dead. */
const TRUSTING_ROUNDS = SPINNING_ROUNDS + 8;

/** Passes time without touching a cache line that another thread wants. */
export function spin(iterations: number): void {
  for (let i = 0; i < iterations; i++) Atomics.load(words, ownSlot + Slot.Scratch);
}

export const spinsIn = (round: number): number => 4 << (round >> 1);

/** One round of waiting for another thread; each is longer than the last. */
export function pause(round: number): void {
  if (round < SPINNING_ROUNDS) return spin(spinsIn(round));
  if (round >= TRUSTING_ROUNDS) suspectDeath();
  const sleepMs = Math.min(0.02 * (round - SPINNING_ROUNDS + 1), LONGEST_SLEEP_MS);
  doze(words, Word.Clock, Atomics.load(words, Word.Clock), sleepMs);
}
