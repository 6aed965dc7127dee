// The error of a thread that has waited for `stallMs` on one that is alive, or is not known to be dead.
import { AtomicError } from "../errors.js";
import { words } from "../memory/heap.js";
import { Owner, Word } from "../memory/layout.js";
import { findIndex, findSlot, ownerOf, ownIndex } from "../memory/slots.js";
import { claimantOf } from "./rescue.js";

const IF_SLOW =
  "If its transaction is only slow, raise configure({ stallMs }). Never block inside a transaction. If the thread has " +
  "been killed, the heap recovers once its parent gets back to the event loop.";
const IF_DEAD =
  "It died while it wrote to a SharedArrayBuffer that this thread has not been sent. The heap recovers once the main " +
  "thread waits for the lock, or the dead thread's parent gets back to the event loop.";

function culprit(): number {
  const time = Atomics.load(words, Word.Clock);
  const suspects = [
    findSlot(Atomics.load(words, Word.Rescuer) || -1),
    time & 1 ? claimantOf(time) : -1,
    findIndex((index) => words[Word.Committing + index] !== 0),
  ];
  const index = suspects.find((one) => one >= 0 && one !== ownIndex);
  return index === undefined ? 0 : ownerOf(index);
}

export function stalled(): AtomicError {
  const owner = culprit();
  const threadId = (owner & Owner.Id) - 1;
  const who = threadId < 0 ? "Another thread" : threadId === 0 ? "The main thread (thread 0)" : `Thread ${threadId}`;
  return new AtomicError(
    "STALLED",
    `${who} has held the heap's lock for over ${words[Word.StallMs]} ms. ${owner & Owner.Dead ? IF_DEAD : IF_SLOW}`,
  );
}
