// A worker that is killed while it holds the lock would stop every other thread. So it is first told to keep off.
import { anyCommitting } from "../engines/orecs.js";
import { tryLock, unlock } from "../engines/sequence-lock.js";
import { words } from "../memory/heap.js";
import { Slot, Word } from "../memory/layout.js";
import { findSlot, setAttention, slotAt, slotsInUse } from "../memory/slots.js";
import { nodeModule } from "../node-module.js";

const { setTimeout: sleep } = nodeModule("timers/promises");

function stopFamily(index: number): void {
  setAttention(slotAt(index) + Slot.Stopping, 1);
  for (let child = slotsInUse() - 1; child >= 0; child--) {
    const slot = slotAt(child);
    if (Atomics.load(words, slot + Slot.Owner) !== 0 && words[slot + Slot.Parent] === index) stopFamily(child);
  }
}

/** Taking the lock shows that nobody else has it, and spoils every try at it that began before now. */
function passThroughLock(): boolean {
  for (let tries = 0; tries < 1000; tries++) {
    const time = Atomics.load(words, Word.Clock);
    if ((time & 1) !== 0 || !tryLock(time)) continue;
    const drained = !anyCommitting();
    unlock(time);
    if (drained) return true;
  }
  return false;
}

/** Resolves once a thread and its workers hold nothing and never will, or after `stallMs`. */
export async function stopAtSafePoint(threadId: number): Promise<void> {
  const index = findSlot(threadId);
  if (index < 0) return;
  stopFamily(index);
  const deadline = performance.now() + words[Word.StallMs];
  while (!passThroughLock() && performance.now() < deadline) await sleep(1);
}
