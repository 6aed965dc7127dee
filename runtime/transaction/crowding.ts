// Threads that do little but commit slow each other down, since the clock's cache line then moves at every commit.
// Taking turns gets more done, as it does under a mutex whose losers sleep. A busy thread finds out by trying: it steps
// aside for a moment, and sees whether the clock goes faster without it.
import { ticksBetween } from "../engines/trail.js";
import { doze } from "../host.js";
import { words } from "../memory/heap.js";
import { Counter, Slot, Word } from "../memory/layout.js";
import { ownCount, ownSlot, slotsInUse } from "../memory/slots.js";
import { Stall, tracing } from "../tracing.js";

const TURN_MS = 0.2;
/** How many turns are taken before the threads try running together again. */
const TURNS = 128;
const MEETINGS_PER_TRIAL = 128;
const MOST_TRIALS_SKIPPED = 256;
/** With fewer commits a millisecond, the cache line costs a thread little. */
const BUSY = 1000;
/** A thread that has made fewer commits since it came back has not had its turn. */
const FEWEST_PER_TURN = 64;
const WORTHWHILE = 1.2;

const state = { meetings: 0, skipped: 0, toSkip: 0 };
/** The time, the clock and this thread's commits when it last looked. */
const mark = new Float64Array(3);

/** For each millisecond since the last call. */
function rates(): { ticks: number; commits: number } {
  const [now, clock, commits] = [performance.now(), words[Word.Clock], ownCount(Counter.HtmCommits)];
  const since = {
    ticks: ticksBetween(mark[1], clock) / (now - mark[0]),
    commits: (commits - mark[2]) / (now - mark[0]),
  };
  mark.set([now, clock, commits]);
  return since;
}

/** Returns how fast the clock went meanwhile. */
function stepAside(): number {
  tracing.by?.stalls(Stall.Crowd);
  doze(words, ownSlot + Slot.Scratch, 0, TURN_MS * Math.max(slotsInUse() - 2, 1));
  tracing.by?.resumes();
  return rates().ticks;
}

/** Running together, with a trial now and then. */
function tryTurns(): void {
  const { ticks, commits } = rates();
  state.meetings = 0;
  if (commits < BUSY || ++state.skipped <= state.toSkip) return;
  const pays = stepAside() > ticks * WORTHWHILE;
  if (pays) words[Word.Turns] = TURNS;
  state.toSkip = pays ? 0 : Math.min(state.toSkip * 2 + 1, MOST_TRIALS_SKIPPED);
  state.skipped = 0;
}

function endTurn(): void {
  state.meetings = 0;
  if (ownCount(Counter.HtmCommits) - mark[2] < FEWEST_PER_TURN || rates().commits < BUSY) return;
  // Threads may race here, which only changes the number of turns.
  words[Word.Turns] = stepAside() > 0 ? words[Word.Turns] - 1 : 0;
}

/** Between transactions, when another thread has committed right after this one. */
export function meet(): void {
  if (words[Word.Turns] > 0) endTurn();
  else if (++state.meetings === MEETINGS_PER_TRIAL) tryTurns();
}
