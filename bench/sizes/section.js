// Whether a committed change to an ordinary collection takes longer in a larger one.
import { pathToFileURL } from "node:url";
import { compiled, trial } from "../programs.js";
import { ratio, series } from "../statistics.js";
import { atMost, summary, table, times } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const SIZES = [1000, 1_000_000];
/** Leaves room for cache misses. A scan or a copy would show as a thousand. */
const TARGET = 3;

export async function measure({ rounds }) {
  const module = await compiled("bench/sizes", "operations.js");
  const { operations } = await import(pathToFileURL(module));
  return inTurns(Object.keys(operations), (name) => trial(TRIAL, [module, name, ...SIZES]), rounds);
}

export function report(results) {
  const records = Object.entries(results).map(([name, trials]) => {
    const [small, large] = SIZES.map((_, index) => series(trials, index));
    const growth = (way) => ratio(series(large, way), series(small, way));
    return {
      Operation: name,
      "1,000 entries": summary(series(small, "committed")),
      "1,000,000": summary(series(large, "committed")),
      Growth: atMost(TARGET, growth("committed")),
      "Growth with no transaction": times(growth("bare")),
    };
  });
  return [table("Nanoseconds for a transaction of one operation", records)];
}
