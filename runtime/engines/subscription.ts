// How a fast attempt gets its snapshot, and keeps it while other threads commit.
import { Clock, tx } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { pause, SPINNING_ROUNDS } from "./backoff.js";
import { fencedClock } from "./ordering.js";
import { anyCommitting, orecs } from "./orecs.js";
import { mayLock } from "./sequence-lock.js";
import { mayHaveRead } from "./signature.js";
import { reachesBack, ticksBetween, trailAt, Written } from "./trail.js";

/** A time at which memory was at rest, or `Clock.Never` if none comes soon. */
function timeAtRest(): number {
  for (let round = 0; round < SPINNING_ROUNDS; round++) {
    const time = Atomics.load(words, Word.Clock); // acquires the stores of every commit up to that time
    if ((time & 1) === 0 && mayLock() && !(orecs.inUse && anyCommitting())) return time;
    pause(round);
  }
  return Clock.Never;
}

export function subscribe(): boolean {
  tx.start = tx.snapshot = timeAtRest();
  return tx.snapshot !== Clock.Never;
}

/** Moves the snapshot to the present, unless a commit since may have written what the attempt has read. */
export function extend(): boolean {
  const { snapshot, start } = tx;
  const now = snapshot === Clock.Never ? snapshot : timeAtRest();
  if (now === Clock.Never || !reachesBack(snapshot, now)) return false;
  const span = (now - start) & Clock.Mask;
  for (let i = ticksBetween(snapshot, now) - 1; i >= 0; i--) {
    const at = words[trailAt(snapshot, i)];
    if (at === Written.Everything || mayHaveRead(at, start, span)) return false;
  }
  // Later commits may have come round the ring meanwhile.
  if (!reachesBack(snapshot, fencedClock())) return false;
  tx.snapshot = now;
  return true;
}
