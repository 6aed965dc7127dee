// Only a thread can tell which of its handles it has lost. So the threads are asked, and each answers between attempts.
import { pause, SPINNING_ROUNDS } from "../engines/backoff.js";
import { hasNotices, readNotices } from "../engines/buffer-names.js";
import { nudgeWaiters } from "../engines/waiters.js";
import { javaScriptBytes, notify, whenNotified } from "../host.js";
import { cellsInUse, leaveNursery } from "../memory/allocator.js";
import { releaseLostHandles } from "../memory/handle-table.js";
import { words } from "../memory/heap.js";
import { Holding, Slot, Word } from "../memory/layout.js";
import { ownSlot, slotAt, slotsInUse } from "../memory/slots.js";

/** How long a full heap waits for a thread to take up a request. One that is blocked never will. */
const ANSWER_MS = 500;

const hasRequest = (): boolean => words[ownSlot + Slot.Answered] !== words[Word.Requests];

/** Whether this thread may be keeping memory alive for nothing. */
export const isAsked = (): boolean => hasRequest() || hasNotices();

export function request(): void {
  Atomics.add(words, Word.Requests, 1);
  notify(words, Word.Requests);
  nudgeWaiters();
}

/** Between attempts. */
export function answer(): void {
  if (hasNotices()) readNotices();
  if (!hasRequest()) return;
  const wanted = Atomics.load(words, Word.Requests);
  Atomics.store(words, ownSlot + Slot.Answering, wanted);
  const isUrgent = Atomics.load(words, Word.RoomClaimant) !== 0;
  // Its block may be all that divides the free ones.
  if (isUrgent) leaveNursery();
  // V8's collector takes time in proportion to its own heap, so it is run only when as much may be won.
  if (isUrgent || cellsInUse() * 8 >= javaScriptBytes()) releaseLostHandles();
  Atomics.store(words, ownSlot + Slot.Answered, wanted); // after its pins were cleared
}

/** Waits for the answers to the latest request, but not for a thread that has slept through an earlier wait. */
export function awaitAnswers(): void {
  answer();
  const [wanted, overdue, start] = [words[ownSlot + Slot.Answered], words[Word.Overdue], performance.now()];
  for (let index = 0; index < slotsInUse(); index++) {
    const slot = slotAt(index);
    const has = (word: Slot, request: number): boolean => Atomics.load(words, slot + word) - request >= 0;
    const isExpected = (): boolean => words[slot + Slot.Holding] === Holding.Handles && has(Slot.Answering, overdue);
    // An answer to an earlier request may take long too, and the time allowed for taking up this one runs from its end.
    for (let round = SPINNING_ROUNDS, since = start; isExpected() && !has(Slot.Answered, wanted); round++) {
      const now = performance.now();
      if (words[slot + Slot.Answering] !== words[slot + Slot.Answered]) since = now;
      if (now - since > ANSWER_MS || now - start > words[Word.StallMs]) {
        Atomics.store(words, Word.Overdue, wanted);
        break;
      }
      // One that was just going to sleep has missed the first nudge.
      nudgeWaiters();
      pause(round);
    }
  }
}

/** A thread that runs no transactions answers from its event loop, which this does not keep alive. */
function listen(): void {
  void whenNotified(words, Word.Requests, words[ownSlot + Slot.Answered]).then(() => {
    answer();
    listen();
  });
}

words[ownSlot + Slot.Answered] = words[ownSlot + Slot.Answering] = words[Word.Requests];
listen();
