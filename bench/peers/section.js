// The bank on one thread, against the libraries that a TypeScript program would otherwise use.
import { trial } from "../programs.js";
import { ratio } from "../statistics.js";
import { atLeast, summary, table } from "../table.js";
import { compiledWorkloads } from "../threads/contenders.js";
import { inTurns } from "../timing.js";
import { banks } from "./banks.js";

const TRIAL = new URL("trial.js", import.meta.url);
const OURS = "ts-atomic";
const TARGET = 50;

export async function measure({ rounds }) {
  const module = await compiledWorkloads();
  return inTurns(Object.keys(banks), (library) => trial(TRIAL, [module, library], { NODE_ENV: "production" }), rounds);
}

export function report(rates) {
  const records = Object.entries(rates).map(([library, trials]) => ({
    Library: library,
    Rate: summary(trials, 1e6),
    "ts-atomic against it": library === OURS ? "" : atLeast(TARGET, ratio(rates[OURS], trials)),
  }));
  return [table("Million transfers a second", records)];
}
