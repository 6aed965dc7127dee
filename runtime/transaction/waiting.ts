// Sleeping until a commit changes what the transaction read.
import { Filter } from "../engines/filter.js";
import { depositTicket, leaveQueue, ticketOf } from "../engines/tickets.js";
import { AtomicError } from "../errors.js";
import { block } from "../host.js";
import { words } from "../memory/heap.js";
import { Slot, Wake } from "../memory/layout.js";
import { newSerial, ownIndex, ownSlot, setWaiting } from "../memory/slots.js";
import { contention, runSerially, waitedMs } from "./contention.js";
import { answer, isAsked } from "./requests.js";
import type { Watch } from "./watch.js";

const WAKE = ownSlot + Slot.Wake;
/** About as long as going to sleep and being woken would take. */
const SPINS = 1000;
const MOST_SPINS_SKIPPED = 64;
/** A waiter that has been woken this often for nothing gets the lock handed to it at the next change. */
const FIRST_PATIENCE = 2;
/** It may be waiting for something else than others take, and each hand-over holds them up. */
const MOST_PATIENCE = 64;

const filter = new Filter();
const fairness = { wakes: 0, patience: 0, ticket: 0 };

const spinning = { skips: 0, penalty: 0 };

/** Pays only while the thread waited for has a core of its own, so each spin in vain makes the next one rarer. */
function spinAWhile(): void {
  if (spinning.skips-- > 0) return;
  let spins = 0;
  while (spins < SPINS && Atomics.load(words, WAKE) === Wake.Asleep) spins++;
  spinning.skips = spinning.penalty = spins < SPINS ? 0 : Math.min(spinning.penalty * 2 + 1, MOST_SPINS_SKIPPED);
}

/** Returns false if the time is up first. */
function sleep(limitMs: number): boolean {
  spinAWhile();
  while (Atomics.load(words, WAKE) === Wake.Asleep) {
    const left = limitMs === Infinity ? Infinity : limitMs - waitedMs();
    if (left <= 0) return false;
    block(words, WAKE, Wake.Asleep, left);
  }
  return true;
}

/** Whether a committer has put this thread in the queue for the lock. Its next such turn is then further off. */
function takeTurn(): boolean {
  if (fairness.ticket === 0 || ticketOf(ownSlot) === 0) return false;
  fairness.wakes = 0;
  fairness.patience = Math.min(fairness.patience * 2, MOST_PATIENCE);
  return true;
}

/** One sleep. Returns whether anything has changed, or nothing if the time is up. */
function sleepOnce(watch: Watch, limitMs: number): boolean | undefined {
  if (++fairness.wakes > fairness.patience) depositTicket((fairness.ticket ||= newSerial()));
  Atomics.store(words, WAKE, Wake.Asleep); // ahead of the comparison: a commit that it misses will see this
  if (watch.hasChanged()) return true;
  // A later request wakes it. A committer that woke it last time may only now have got to its ticket.
  const mustLookUp = isAsked() || ticketOf(ownSlot) !== 0;
  return mustLookUp || sleep(limitMs) ? watch.hasChanged() : undefined;
}

function changesInTime(watch: Watch, limitMs: number): boolean {
  do {
    const changed = sleepOnce(watch, limitMs);
    Atomics.store(words, WAKE, Wake.Awake);
    const hasTurn = takeTurn();
    if (changed && hasTurn) runSerially();
    else leaveQueue();
    if (changed !== false) return changed === true;
    answer();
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
    fairness.wakes = fairness.ticket = 0;
    fairness.patience = FIRST_PATIENCE;
  }
  const { timeout } = contention;
  contention.timeout = undefined;
  filter.clear();
  watch.addTo(filter);
  filter.publish(ownIndex);
  let changed = false;
  setWaiting(ownSlot, 1);
  try {
    changed = changesInTime(watch, timeout?.ms ?? Infinity);
  } finally {
    words[WAKE] = Wake.Awake;
    // First, since a ticket that an overflow left behind would hold everyone up.
    if (!changed) leaveQueue();
    setWaiting(ownSlot, 0);
  }
  // The time of a nested transaction is up inside it, where its parent can catch that.
  if (!changed && timeout?.isOutermost) throw timeout.error();
}
