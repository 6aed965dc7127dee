// The policy alone, on a simulated clock: which side wins on a real machine is a matter for the benchmarks.
import { afterAll, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { heldUp } from "../../build/runtime/engines/holder.js";
import { count } from "../../build/runtime/memory/slots.js";
import { isTruce } from "../../build/runtime/transaction/truce.js";

const STEP_MS = 0.1;
const SPINS_PER_MS = 100_000;
const FAST_COMMITS = 0;

/** The share of `ms` spent in a truce, given each side's commits a millisecond and the share of time spent waiting. */
function shareInTruce(ms, { fast, software, waiting }) {
  let inTruce = 0;
  for (let time = 0; time < ms; time += STEP_MS) {
    const isOn = isTruce();
    if (isOn) inTruce += STEP_MS;
    else heldUp.spins += waiting * STEP_MS * SPINS_PER_MS;
    count(FAST_COMMITS, (isOn ? software : fast) * STEP_MS);
    vi.advanceTimersByTime(STEP_MS);
  }
  return inTruce / ms;
}

const SOFTWARE_WINS = { fast: 500, software: 900, waiting: 0.5 };
const FAST_PATH_WINS = { fast: 900, software: 300, waiting: 0.5 };

beforeAll(() => void vi.useFakeTimers({ toFake: ["Date", "performance"] }));
beforeEach(() => void shareInTruce(1000, { ...FAST_PATH_WINS, waiting: 0 }));
afterAll(() => void vi.useRealTimers());

test("threads that get more done in software stay there, and return when that changes", () => {
  expect(shareInTruce(2000, SOFTWARE_WINS)).toBeGreaterThan(0.9);
  shareInTruce(600, FAST_PATH_WINS);
  expect(shareInTruce(2000, FAST_PATH_WINS)).toBeLessThan(0.05);
  shareInTruce(1000, SOFTWARE_WINS);
  expect(shareInTruce(2000, SOFTWARE_WINS)).toBeGreaterThan(0.9);
});

test.each([
  ["is seldom held up", { ...SOFTWARE_WINS, waiting: 0.02 }],
  ["commits very often", { ...SOFTWARE_WINS, fast: 10_000, software: 20_000 }],
  ["commits very seldom", { ...SOFTWARE_WINS, fast: 5 }],
])("no truce is called by a thread that %s", (_, load) => {
  expect(shareInTruce(2000, load)).toBe(0);
});

test("nor after one long wait", () => {
  const calm = { ...SOFTWARE_WINS, waiting: 0.02 };
  const shares = Array.from({ length: 200 }, () => shareInTruce(5, SOFTWARE_WINS) + shareInTruce(20, calm));
  expect(Math.max(...shares)).toBe(0);
});

test.each([
  ["its caller has gone quiet", 1000],
  ["the wall clock has been set back", -3_600_000],
])("a truce ends when %s", (_, jumpMs) => {
  shareInTruce(1000, SOFTWARE_WINS);
  for (let ms = 0; ms < 100 && !isTruce(); ms++) shareInTruce(1, SOFTWARE_WINS);
  expect(isTruce()).toBe(true);
  vi.setSystemTime(Date.now() + jumpMs);
  expect(Array.from({ length: 33 }, isTruce).at(-1)).toBe(false);
});
