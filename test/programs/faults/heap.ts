// Looks into the heap, to aim kills and to see what the dead leave behind.
import assert from "node:assert/strict";
import { getEnvironmentData } from "node:worker_threads";
import { Slot, Word } from "#layout";
import { stats } from "ts-atomic";
import { Link } from "./world.js";

const words = new Int32Array((getEnvironmentData("ts-atomic") as { buffer: SharedArrayBuffer }).buffer);
const load = (word: number): number => Atomics.load(words, word);

/** The most that were ever in use at once. */
export const slotsUsed = (): number => load(Word.SlotsInUse);

function countSlots(wordOf: (index: number) => number): number {
  let count = 0;
  for (let index = slotsUsed() - 1; index >= 0; index--) if (load(wordOf(index)) !== 0) count++;
  return count;
}

export const slotsOwned = (): number => countSlots((index) => Word.Slots + index * Slot.Size + Slot.Owner);
export const sleepers = (): number => countSlots((index) => Word.Slots + index * Slot.Size + Slot.Wake);

/** Whether a thread holds the lock, or is writing back under TL2. */
export const isCommitting = (): boolean =>
  (load(Word.Clock) & 1) !== 0 || countSlots((index) => Word.Committing + index) > 0;
export const isCollecting = (): boolean => (load(Word.Epoch) & 1) !== 0;
export const isRecovering = (): boolean => load(Word.Rescuer) !== 0;

/** Puts the oldest ticket for the lock in a new slot, as a stack overflow may leave one. */
export function abandonTicket(): void {
  words[Word.Slots + Atomics.add(words, Word.SlotsInUse, 1) * Slot.Size + Slot.Ticket] = words[Word.Attention] = 1;
}

/** Asking for more than the heap holds forces a collection. */
export function liveBytes(): number {
  const tooLong = "x".repeat(Number(process.env.TS_ATOMIC_HEAP_MB) * 2 ** 20);
  assert.throws(() => new Link(tooLong), { code: "HEAP_FULL" });
  return stats().heapBytes;
}
