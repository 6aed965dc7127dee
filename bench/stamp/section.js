// The STAMP applications, against the same source run sequentially on ordinary objects.
import { geometricMean, ratio } from "../statistics.js";
import { summary, table, times, verdict } from "../table.js";
import { atomicBuild, sequentialBuild } from "./builds.js";
import { APPLICATIONS, labelOf } from "./inputs.js";
import { raceOnStamp } from "./race.js";

const MOST_SLOWDOWN = 2;
const FASTER_ON_TWO = 6;

export async function measure(options) {
  const build = await atomicBuild();
  const sequential = { build: await sequentialBuild(), threads: 1 };
  return raceOnStamp({ sequential, one: { build, threads: 1 }, two: { build, threads: 2 } }, options);
}

const slowdown = ({ ms }) => ratio(ms.one, ms.sequential);
const speedup = ({ ms }) => ratio(ms.one, ms.two);

/** One figure for each application, so that those with two inputs do not count double. */
function byApplication(rows, figureOf) {
  const names = [...new Set(rows.map(({ application }) => application))];
  return names.map((name) => geometricMean(rows.filter(({ application }) => application === name).map(figureOf)));
}

function totals(rows) {
  const mean = geometricMean(byApplication(rows, slowdown));
  const speedups = byApplication(rows, speedup);
  const faster = speedups.filter((gain) => gain > 1).length;
  const judge = speedups.length === APPLICATIONS.length ? verdict : (target) => `${target}: needs all eight`;
  return table("Over the applications, with high and low contention as one", [
    {
      Measure: "Slowdown on one thread, geometric mean",
      Result: times(mean),
      Target: judge(`at most ${MOST_SLOWDOWN}x`, mean <= MOST_SLOWDOWN),
    },
    {
      Measure: "Faster on two threads than on one",
      Result: `${faster} of ${speedups.length}`,
      Target: judge(`at least ${FASTER_ON_TWO}`, faster >= FASTER_ON_TWO),
    },
  ]);
}

export function report(rows) {
  const records = rows.map((row) => ({
    Application: labelOf(row),
    Sequential: summary(row.ms.sequential),
    "One thread": summary(row.ms.one),
    "Two threads": summary(row.ms.two),
    "Slowdown on one": times(slowdown(row)),
    "Speedup from one to two": times(speedup(row)),
  }));
  return [table("Milliseconds", records), totals(rows)];
}

export const chart = (rows) => ({
  title: "STAMP against the same source run sequentially",
  axis: "Time as a multiple of the sequential build's (shorter is better)",
  groups: rows.map(({ ms, ...input }) => ({
    label: labelOf(input),
    series: { "1 thread": ms.one, "2 threads": ms.two },
    reference: ms.sequential,
  })),
});
