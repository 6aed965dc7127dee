// How the time of one transaction grows with its size.
import { ENGINES } from "../../test/support/project.js";
import { compiled, trial } from "../programs.js";
import { ratio, series } from "../statistics.js";
import { atMost, figure, summary, table } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const SIZES = [1000, 10_000, 100_000, 1_000_000];
const STORES = ["SharedArray", "Int32Array"];
const SWEEPS = { read: "reads", increment: "reads and writes" };
/** Linear time would be 1, and quadratic 1,000. This leaves room for logs that outgrow the caches. */
const MOST_GROWTH = 3;

export async function measure({ rounds }) {
  const module = await compiled("bench/scaling", "sweeps.js");
  const rows = [];
  for (const store of STORES) {
    for (const sweep of Object.keys(SWEEPS)) {
      const costsUnder = (engine) => trial(TRIAL, [module, store, sweep, ...SIZES], { TS_ATOMIC_ENGINE: engine });
      const costs = await inTurns(ENGINES, costsUnder, rounds);
      rows.push(...ENGINES.map((engine) => ({ store, sweep, engine, ns: costs[engine] })));
    }
  }
  return rows;
}

export function report(rows) {
  const records = rows.map(({ store, sweep, engine, ns }) => ({
    Data: store,
    Accesses: SWEEPS[sweep],
    Engine: engine,
    ...Object.fromEntries(SIZES.map((size) => [figure(size), summary(series(ns, size))])),
    Growth: atMost(MOST_GROWTH, ratio(series(ns, SIZES.at(-1)), series(ns, SIZES[0]))),
  }));
  return [table("Nanoseconds an access, by the accesses in one transaction", records)];
}

export const chart = (rows) => ({
  title: "The cost of an access as a transaction grows (flat is linear)",
  xAxis: "Accesses in one transaction",
  yAxis: "Nanoseconds an access",
  curves: rows.flatMap(({ store, sweep, engine, ns }) =>
    SIZES.map((x) => ({ row: store, column: SWEEPS[sweep], name: engine, x, trials: series(ns, x) })),
  ),
});
