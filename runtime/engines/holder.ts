// Waiting for the thread that holds the lock.
import { Clock } from "../descriptor.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { Stall, tracing } from "../tracing.js";
import { pause, spin, SPINNING_ROUNDS, spinsIn } from "./backoff.js";

/** Together about 50 microseconds, which is less than the shortest sleep takes. */
const LOOKS = 256;
const SPINS_PER_LOOK = 16;

export const heldUp = {
  /** Roughly how long this thread has waited since that was last counted, in spins of about 10 ns. */
  spins: 0,
  /** The odd time of the last hold that was watched. */
  watched: Clock.Never as number,
};

/** A sleeper is likely to wake during the next hold, so each hold is watched for a while before it is slept on. */
function endsSoon(time: number): boolean {
  if ((time & 1) === 0 || time === heldUp.watched) return false;
  heldUp.watched = time;
  for (let look = 0; look < LOOKS; look++) {
    spin(SPINS_PER_LOOK);
    if (words[Word.Clock] !== time) return true;
  }
  return false;
}

/** One round of waiting, with the clock at `time`. */
export function waitForHolder(round: number, time: number): void {
  heldUp.spins += round < SPINNING_ROUNDS ? spinsIn(round) : LOOKS * SPINS_PER_LOOK;
  tracing.by?.stalls(Stall.Lock, round);
  if (round < SPINNING_ROUNDS || !endsSoon(time)) pause(round);
  tracing.by?.resumes();
}
