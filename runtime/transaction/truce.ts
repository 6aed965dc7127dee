// A fast writer holds up every other thread from its first store to its commit, and a software one only as it writes
// back. But software pays more for each access. Which gets more done depends on the program and the machine, so a thread
// that is often held up finds out: it calls a truce, in which all keep off the fast path, and compares the commits.
import { heldUp } from "../engines/holder.js";
import { words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { total } from "../memory/slots.js";

const ATTEMPTS_PER_REVIEW = 32;
/** How long each side is measured for. */
const SPAN_MS = 4;
const SHORTEST_TRUCE_MS = 32;
const LONGEST_TRUCE_MS = 512;
/** One long wait says nothing about the next, so this many spans in a row must be bad. */
const SUSTAINED = 4;
const MOST_SPANS_SKIPPED = 127;
/** In commits a millisecond. Below this range the bounded holds cannot matter, and above it software cannot keep up. */
const FEWEST_COMMITS = 20;
const MOST_COMMITS = 3000;
/** About a tenth of the time. */
const MANY_SPINS_PER_MS = 10_000;
const WORTHWHILE = 1.1;

const enum Trial {
  None,
  /** The other threads have yet to notice, and V8 to compile what they now run. */
  Settling,
  Measuring,
}

const state = {
  attempts: 0,
  trial: Trial.None as Trial,
  /** `Word.Truces` at the start of the span, or -1 if it began in one. */
  truces: -1,
  badSpans: 0,
  skipped: 0,
  toSkip: 0,
  truceMs: SHORTEST_TRUCE_MS,
};
/** At the start of the span, and the rate on the fast path. */
const mark = { time: 0, commits: 0, fastRate: 0 };

/** It ends by itself, since the thread that called it may run no more transactions. */
function callTruce(ms: number): void {
  words[Word.TruceUntil] = (Date.now() + ms) | 1;
}

function endIfOver(): void {
  const left = (words[Word.TruceUntil] - Date.now()) | 0;
  // The wall clock may have been set back.
  if (left < 0 || left > LONGEST_TRUCE_MS + 1) words[Word.TruceUntil] = 0;
}

function considerTrial(rate: number, wasHeldUp: boolean): void {
  state.badSpans = wasHeldUp && rate >= FEWEST_COMMITS && rate <= MOST_COMMITS ? state.badSpans + 1 : 0;
  if (state.badSpans < SUSTAINED || ++state.skipped <= state.toSkip) return;
  state.skipped = 0;
  state.trial = Trial.Settling;
  mark.fastRate = rate;
  words[Word.Truces]++;
  callTruce(SHORTEST_TRUCE_MS);
}

function judgeTrial(rate: number): void {
  state.trial = Trial.None;
  if (rate > mark.fastRate * WORTHWHILE) {
    callTruce(state.truceMs);
    state.truceMs = Math.min(state.truceMs * 2, LONGEST_TRUCE_MS);
    state.toSkip = 0;
  } else {
    words[Word.TruceUntil] = 0;
    state.truceMs = SHORTEST_TRUCE_MS;
    state.toSkip = Math.min(state.toSkip * 2 + 1, MOST_SPANS_SKIPPED);
  }
}

// Threads may race here, which can only spoil a measurement.
function review(): void {
  const isOn = words[Word.TruceUntil] !== 0;
  if (isOn) endIfOver();
  else if (heldUp.spins === 0 && words[Word.Turns] === 0) return;
  const now = performance.now();
  if (now - mark.time < SPAN_MS) return;

  const all = total(Counter.HtmCommits) + total(Counter.StmCommits) + total(Counter.SerialCommits);
  const rate = (all - mark.commits) / (now - mark.time);
  const wasHeldUp = heldUp.spins > (now - mark.time) * MANY_SPINS_PER_MS || words[Word.Turns] > 0;
  const wasAllFast = state.truces === words[Word.Truces];
  state.truces = isOn ? -1 : words[Word.Truces];
  [mark.time, mark.commits, heldUp.spins] = [now, all, 0];

  if (state.trial === Trial.Settling) state.trial = Trial.Measuring;
  else if (state.trial === Trial.Measuring) judgeTrial(rate);
  else if (wasAllFast) considerTrial(rate, wasHeldUp);
}

/** Before an attempt that could take the fast path. */
export function isTruce(): boolean {
  // A thread that is starved makes few attempts.
  if (++state.attempts === ATTEMPTS_PER_REVIEW || heldUp.spins > SPAN_MS * MANY_SPINS_PER_MS) {
    state.attempts = 0;
    review();
  }
  return words[Word.TruceUntil] !== 0;
}
