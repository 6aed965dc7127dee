// When the heap is collected, and when threads let go of lost handles. All of it happens as an attempt begins.
import { Cause, Clock, Flag, tx } from "../descriptor.js";
import { pause, SPINNING_ROUNDS } from "../engines/backoff.js";
import { held } from "../engines/sequence-lock.js";
import { onOwnExit } from "../host.js";
import { cellsInUse, leaveNursery } from "../memory/allocator.js";
import { searchAfresh } from "../memory/blocks.js";
import { collect } from "../memory/collector.js";
import { ageHandles, releaseLostHandles, revokeReclaimed } from "../memory/handle-table.js";
import { cells, words } from "../memory/heap.js";
import { Cell, Holding, Slot, Word } from "../memory/layout.js";
import { ownSlot, slotAt, slotsInUse } from "../memory/slots.js";

/** How long a full heap waits for a thread to take up a request. One that is blocked never will. */
const ANSWER_MS = 250;
/** Equal to no epoch, not even to that of a collection under way. */
const NO_EPOCH = -1;

const pending = { upkeep: false, flags: 0 };

const isUnanswered = (slot: number): boolean => words[slot + Slot.Answered] !== words[Word.Requests];
const isCollectionDue = (): boolean => cellsInUse() >= cells[Cell.CollectAt];

function answer(): void {
  if (!isUnanswered(ownSlot)) return;
  const request = Atomics.load(words, Word.Requests);
  Atomics.store(words, ownSlot + Slot.Answering, request);
  releaseLostHandles();
  Atomics.store(words, ownSlot + Slot.Answered, request); // after its pins were cleared
}

function request(): void {
  Atomics.add(words, Word.Requests, 1);
  Atomics.notify(words, Word.Requests);
}

function awaitAnswers(): void {
  const [wanted, start] = [words[Word.Requests], performance.now()];
  for (let index = 0; index < slotsInUse(); index++) {
    const slot = slotAt(index);
    const has = (word: Slot): boolean => Atomics.load(words, slot + word) - wanted >= 0;
    for (let round = SPINNING_ROUNDS; words[slot + Slot.Holding] === Holding.Handles && !has(Slot.Answered); round++) {
      if (performance.now() - start > (has(Slot.Answering) ? words[Word.StallMs] : ANSWER_MS)) break;
      answer();
      pause(round);
    }
  }
}

/** After an attempt that found the heap full. The next one collects, and keeps the lock while it uses the room. */
export function makeRoom(cause: Cause): void {
  if (cause === Cause.NeedsRoom) request();
  else awaitAnswers();
  pending.flags = cause === Cause.NeedsRoom ? Flag.Collected : Flag.Collected | Flag.LastChance;
  scheduleUpkeep();
}

/** As an attempt ends. Keeps the next one from beginning by the shortest route. */
export function scheduleUpkeep(): void {
  pending.upkeep = true;
  tx.snapshot = Clock.Never;
}

/** Before an attempt. Returns whether it must be serial, so as to collect. */
export function performUpkeep(): boolean {
  if (!pending.upkeep) return false;
  pending.upkeep = false;
  answer();
  ageHandles();
  return pending.flags !== 0 || isCollectionDue();
}

/** Once the engine has begun, so that it will notice any later collection. Returns flags for the attempt. */
export function enterEpoch(collects: boolean): number {
  if (!collects && words[Word.Epoch] === tx.epoch) return 0;
  const { flags } = pending;
  pending.flags = 0;
  // Another thread may have collected while this one waited for the lock, or have died collecting.
  if (held.since !== Clock.Never && (flags !== 0 || isCollectionDue() || words[Word.Epoch] & 1)) {
    leaveNursery();
    if (collect(flags !== 0) && flags === 0) request();
  }
  const epoch = Atomics.load(words, Word.Epoch); // acquires the cleared pins
  tx.epoch = epoch & 1 ? NO_EPOCH : epoch;
  searchAfresh();
  revokeReclaimed();
  return isUnanswered(ownSlot) ? flags | Flag.NeedsUpkeep : flags;
}

type WaitAsync = (array: Int32Array, index: number, value: number) => { value: unknown };

/** A thread that runs no transactions answers from its event loop, which this does not keep alive. */
function listen(): void {
  const { waitAsync } = Atomics as unknown as { waitAsync: WaitAsync };
  void Promise.resolve(waitAsync(words, Word.Requests, words[ownSlot + Slot.Answered]).value).then(() => {
    answer();
    listen();
  });
}

words[ownSlot + Slot.Answered] = words[ownSlot + Slot.Answering] = words[Word.Requests];
listen();

// Its parent may be too busy to hear that it has ended.
onOwnExit(() => Atomics.store(words, ownSlot + Slot.Holding, Holding.Leaving));
