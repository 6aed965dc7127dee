// How a fast attempt gets its snapshot, and keeps it while other threads commit.
import { Clock, tx } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { fence, fencedClock } from "../memory/ordering.js";
import { tracing } from "../tracing.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import { waitForHolder } from "./holder.js";
import { anyCommitting, orecs } from "./orecs.js";
import { held, tryLock } from "./sequence-lock.js";
import { mayHaveRead } from "./signature.js";
import { mayLock } from "./tickets.js";
import { reachesBack, ticksBetween, trailAt, Written } from "./trail.js";

/** A time at which memory was at rest, or `Clock.Never` if none comes soon. */
function timeAtRest(): number {
  for (let round = 0; round < SPINNING_ROUNDS; round++) {
    const time = Atomics.load(words, Word.Clock); // acquires the stores of every commit up to that time
    if ((time & 1) === 0 && mayLock() && !(orecs.inUse && anyCommitting())) return time;
    waitForHolder(round, time);
  }
  return Clock.Never;
}

export function subscribe(): boolean {
  tx.start = tx.snapshot = timeAtRest();
  return tx.snapshot !== Clock.Never;
}

function outdatedAt(now: number): false {
  tracing.by?.outdated(now);
  return false;
}

/** Whether the commits from the snapshot up to `now` have all missed what the attempt has read. */
function holdsUntil(now: number): boolean {
  const { snapshot, start } = tx;
  if (!reachesBack(snapshot, now)) return outdatedAt(now);
  const span = (now - start) & Clock.Mask;
  for (let i = ticksBetween(snapshot, now) - 1; i >= 0; i--) {
    const at = words[trailAt(snapshot, i)];
    if (at === Written.Everything || mayHaveRead(at, start, span)) return outdatedAt(now);
  }
  return true;
}

/** Moves the snapshot to the present, if it can. */
export function extend(): boolean {
  fence(); // or the signature could hold a time that is later than `now`
  const now = tx.snapshot === Clock.Never ? Clock.Never : timeAtRest();
  // Later commits may come round the ring while it is being read.
  if (now === Clock.Never || !holdsUntil(now) || !reachesBack(tx.snapshot, fencedClock())) return false;
  tx.snapshot = now;
  return true;
}

/**
 * The same, under the lock. Validating first would always lose the race to a thread that commits without a break.
 * It may fail with the lock held.
 */
export function lockAndExtend(): boolean {
  for (let round = 0; tx.snapshot !== Clock.Never && round < SPINNING_ROUNDS * 2; round++) {
    // A try that fails still fetches the cache line, so the next one has the latest time.
    if (!tryLock(words[Word.Clock] & ~1) && !tryLock(words[Word.Clock] & ~1)) {
      waitForHolder(round >> 1, words[Word.Clock]);
      continue;
    }
    for (let wait = 0; orecs.inUse && anyCommitting(); wait++) {
      if (wait === SPINNING_ROUNDS) return false;
      pause(wait);
    }
    return holdsUntil(held.since);
  }
  return false;
}
