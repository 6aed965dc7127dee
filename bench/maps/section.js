// SharedMap against a native Map, and against the packages that also keep a map in a SharedArrayBuffer.
import { compiled, trial } from "../programs.js";
import { median, ratio, series } from "../statistics.js";
import { figure, summary, table, times, verdict } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const PEERS = ["sharedmap", "@bnaya/objectbuffer"];
const CONTENDERS = ["SharedMap", "SharedMap, 10 a transaction", "Map", ...PEERS];

export async function measure({ rounds }) {
  const module = await compiled("bench/maps", "loops.js");
  const comparisons = [];
  for (const size of [100_000, 1_000_000]) {
    for (const kind of ["number", "string"]) {
      const costs = await inTurns(CONTENDERS, (name) => trial(TRIAL, [module, name, kind, size]), rounds);
      comparisons.push({ size, kind, costs });
    }
  }
  return comparisons;
}

function target(name, kind, ratios) {
  if (PEERS.includes(name)) return verdict("10x ours", Math.min(...ratios) >= 10);
  return name === "Map" && kind === "number" ? verdict("0.2x ours", Math.min(...ratios) >= 0.2) : "";
}

function compare({ size, kind, costs }) {
  const records = Object.entries(costs).map(([name, trials]) => {
    const ratios = ["set", "get"].map((part) => ratio(series(trials, part), series(costs.SharedMap, part)));
    const filled = median(series(trials, "filled"));
    return {
      Map: filled === size ? name : `${name}, stopped at ${figure(filled)}`,
      set: summary(series(trials, "set")),
      get: summary(series(trials, "get")),
      "Against SharedMap": ratios.map(times).join(", "),
      Target: target(name, kind, ratios),
    };
  });
  return table(`Nanoseconds an operation, ${figure(size)} ${kind} keys. Setting includes growth`, records);
}

export const report = (comparisons) => comparisons.map(compare);
