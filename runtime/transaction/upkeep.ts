// When the heap is collected, and what a thread does when it is full. All of it happens as an attempt begins.
import { Cause, Clock, Flag, tx } from "../descriptor.js";
import { pause, SPINNING_ROUNDS } from "../engines/backoff.js";
import { atRest } from "../engines/recovery.js";
import { lookForDead } from "../engines/rescue.js";
import { held } from "../engines/sequence-lock.js";
import { parkIfStopping } from "../engines/tickets.js";
import { afterOwnExit } from "../host.js";
import { cellsInUse, isReservedForAnother, leaveNursery } from "../memory/allocator.js";
import { searchAfresh } from "../memory/blocks.js";
import { collect } from "../memory/collector.js";
import { ageHandles, revokeReclaimed } from "../memory/handle-table.js";
import { cells, words } from "../memory/heap.js";
import { Cell, Holding, Slot, Word } from "../memory/layout.js";
import { ownIndex, ownSlot } from "../memory/slots.js";
import { Stall, tracing } from "../tracing.js";
import { answer, awaitAnswers, isAsked, request } from "./requests.js";

/** Equal to no epoch, not even to that of a collection under way. */
const NO_EPOCH = -1;
const SELF = ownIndex + 1;

const pending = { upkeep: false, flags: 0 };

/** Under the lock, it means that the collector has died. */
const isEpochOdd = (): boolean => (words[Word.Epoch] & 1) !== 0;
const isCollectionDue = (): boolean => cellsInUse() >= cells[Cell.CollectAt] || isEpochOdd();

/** Waits until no other thread has a claim on the heap's room. One that lasts too long was left by a failure, and is ended. */
function awaitTurn(): void {
  let [claimant, since] = [0, 0];
  for (let round = SPINNING_ROUNDS; isReservedForAnother(); round++) {
    answer();
    parkIfStopping();
    const latest = words[Word.RoomClaimant];
    if (latest !== claimant) [claimant, since] = [latest, performance.now()];
    else if (performance.now() - since > words[Word.StallMs])
      Atomics.compareExchange(words, Word.RoomClaimant, latest, 0);
    pause(round);
  }
}

/** Has every thread let go of its lost handles, and keeps them from filling the room again before this one has had it. */
function claimRoom(): void {
  while (Atomics.compareExchange(words, Word.RoomClaimant, 0, SELF) !== 0 && isReservedForAnother()) awaitTurn();
  request();
  try {
    // A thread on the fast path looks at nothing but the clock.
    atRest(() => {});
    awaitAnswers();
  } catch (error) {
    endClaim();
    throw error;
  }
}

function endClaim(): void {
  if (words[Word.RoomClaimant] === SELF) Atomics.compareExchange(words, Word.RoomClaimant, SELF, 0);
}

/** After an attempt that found the heap full. The next one collects, and keeps the lock while it uses the room. */
export function makeRoom(cause: Cause): void {
  scheduleUpkeep();
  if (cause === Cause.NeedsRoom) awaitTurn();
  else claimRoom();
  pending.flags = cause === Cause.NeedsRoom ? Flag.Collected : Flag.Collected | Flag.LastChance | Flag.NeedsUpkeep;
}

/** As an attempt ends. Keeps the next one from beginning by the shortest route. */
export function scheduleUpkeep(): void {
  endClaim();
  pending.upkeep = true;
  tx.snapshot = Clock.Never;
}

/** Before an attempt. Returns whether it must be serial, so as to collect. */
export function performUpkeep(): boolean {
  if (!pending.upkeep) return isEpochOdd();
  pending.upkeep = false;
  answer();
  ageHandles();
  if (pending.flags === 0 && !isCollectionDue()) return false;
  // Their pins would keep objects alive.
  lookForDead();
  return true;
}

/** Once the engine has begun, so that it will notice any later collection. Returns flags for the attempt. */
export function enterEpoch(collects: boolean): number {
  const flags = collects || words[Word.Epoch] !== tx.epoch ? changeEpoch(collects) : 0;
  return isAsked() ? flags | Flag.NeedsUpkeep : flags;
}

function changeEpoch(collects: boolean): number {
  const flags = collects ? pending.flags : 0;
  pending.flags = 0;
  // Another thread may have collected while this one waited for the lock.
  if (held.since !== Clock.Never && (flags !== 0 || isCollectionDue())) {
    leaveNursery();
    tracing.by?.stalls(Stall.Collector);
    if (collect(flags !== 0) && !(flags & Flag.LastChance)) request();
    tracing.by?.resumes();
  }
  const epoch = Atomics.load(words, Word.Epoch); // acquires the cleared pins
  searchAfresh();
  revokeReclaimed();
  // Last, so that all of this is done again if the stack overflows in it.
  tx.epoch = epoch & 1 ? NO_EPOCH : epoch;
  return flags;
}

// Its parent may be too busy to hear that it has ended.
afterOwnExit(() => {
  Atomics.store(words, ownSlot + Slot.Holding, Holding.Leaving);
  if (tx.depth === 0) leaveNursery();
});
