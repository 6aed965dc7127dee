// A worker that is killed in an irrevocable transaction has done I/O for stores that are then undone. So `terminate` first
// tells it to keep off the lock.
import { anyCommitting } from "../engines/orecs.js";
import { suspectDeath } from "../engines/rescue.js";
import { tryLock, unlock } from "../engines/sequence-lock.js";
import { cancelUnusedTickets } from "../engines/tickets.js";
import { nudgeWaiters } from "../engines/waiters.js";
import { delay, exitProves } from "../host.js";
import { words } from "../memory/heap.js";
import { Owner, Slot, Word } from "../memory/layout.js";
import { findSlot, ownerOf, setAttention, slotAt, slotsInUse } from "../memory/slots.js";
import { recover } from "../transaction/recovering.js";

/** The word names the thread, since it may have died and left the slot to another. */
function stopFamily(id: number): void {
  for (let index = slotsInUse() - 1; index >= 0; index--) {
    const [slot, owner] = [slotAt(index), ownerOf(index)];
    if (owner === id) setAttention(slot + Slot.Stopping, id);
    else if (owner > 0 && !(owner & Owner.Extra) && words[slot + Slot.Parent] === id) stopFamily(owner);
  }
}

/** Taking the lock shows that nobody else has it, and spoils every try at it that began before now. */
function passThroughLock(): boolean {
  recover();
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
  if (findSlot(threadId + 1) < 0) return;
  stopFamily(threadId + 1);
  // Where terminating does not stop a sleeper, it has to wake and stop itself.
  if (exitProves === "nothing") nudgeWaiters();
  // The caller's stack may be too deep to take the lock on.
  await Promise.resolve();
  const deadline = performance.now() + words[Word.StallMs];
  while (!passThroughLock() && performance.now() < deadline) {
    suspectDeath();
    cancelUnusedTickets();
    await delay(1);
  }
}
