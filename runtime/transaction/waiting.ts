// Sleeping until a commit changes what the transaction read.
import { leaveQueue, newTicket } from "../engines/sequence-lock.js";
import { Filter, filterOf } from "../engines/waiters.js";
import { AtomicError } from "../errors.js";
import { words } from "../memory/heap.js";
import { Slot, Wake } from "../memory/layout.js";
import { ownIndex, ownSlot, setWaiting } from "../memory/slots.js";
import { contention, runSerially, waitedMs } from "./contention.js";
import { answer } from "./requests.js";
import type { Watch } from "./watch.js";

const WAKE = ownSlot + Slot.Wake;
/** About as long as going to sleep and being woken would take. */
const SPINS = 600;
/** A waiter that has been woken this often for nothing gets the lock handed to it at the next change. */
const FIRST_PATIENCE = 2;
/** It may be waiting for something else than others take, and each hand-over holds them up. */
const MOST_PATIENCE = 64;

const filter = new Filter();
const fairness = { wakes: 0, patience: 0, ticket: 0 };

/** A committer that has claimed the word is about to let go of it. */
function setWake(state: Wake): void {
  for (;;) {
    const seen = Atomics.load(words, WAKE);
    if (seen !== Wake.Claimed && Atomics.compareExchange(words, WAKE, seen, state) === seen) return;
  }
}

/** Returns false if the time is up first. */
function sleep(limitMs: number): boolean {
  for (let spins = 0; spins < SPINS && Atomics.load(words, WAKE) === Wake.Asleep; spins++);
  while (Atomics.load(words, WAKE) === Wake.Asleep) {
    const left = limitMs - waitedMs();
    if (left <= 0) return false;
    answer();
    Atomics.wait(words, WAKE, Wake.Asleep, left);
  }
  return true;
}

function askForPriority(): void {
  const isStarving = ++fairness.wakes > fairness.patience;
  words[ownSlot + Slot.Priority] = isStarving ? (fairness.ticket ||= newTicket()) : 0;
  if (!isStarving) return;
  fairness.wakes = 0;
  fairness.patience = Math.min(fairness.patience * 2, MOST_PATIENCE);
}

function changesInTime(watch: Watch, limitMs: number): boolean {
  do {
    leaveQueue();
    askForPriority();
    setWake(Wake.Asleep); // ahead of the comparison: a commit that it misses will see this
    if (watch.hasChanged()) return true;
    if (!sleep(limitMs)) return false;
    setWake(Wake.Awake);
    // Before it gives back the lock, if that was handed to it.
    if (watch.hasChanged()) return true;
  } while (waitedMs() < limitMs);
  return false;
}

export function deadlock(): AtomicError {
  return new AtomicError(
    "DEADLOCK",
    "retry() would sleep for ever, because the transaction read nothing that another thread could change. " +
      "Wait on a field of a @shared object, a shared collection or a SharedArrayBuffer.",
  );
}

/** After an attempt that retried. Returns when it should run again. */
export function awaitChange(watch: Watch): void {
  if (contention.waitingSince === 0) {
    contention.waitingSince = performance.now();
    Object.assign(fairness, { wakes: 0, patience: FIRST_PATIENCE, ticket: 0 });
  }
  const { timeout } = contention;
  contention.timeout = undefined;
  filter.bits.fill(0);
  watch.addTo(filter);
  words.set(filter.bits, filterOf(ownIndex));
  let changed = false;
  setWaiting(ownSlot, 1);
  try {
    changed = changesInTime(watch, timeout?.ms ?? Infinity);
  } finally {
    setWake(Wake.Awake);
    setWaiting(ownSlot, 0);
    if (!changed) leaveQueue();
  }
  if (words[ownSlot + Slot.Ticket] !== 0) runSerially();
  // The time of a nested transaction is up inside it, where its parent can catch that.
  if (!changed && timeout?.isOutermost) throw timeout.error();
}
