// What the runtime costs a program that shares nothing.
import { compiled, trial } from "../programs.js";
import { median, series } from "../statistics.js";
import { summary, table, verdict } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const MEGABYTE = 2 ** 20;
const MOST_MS = 20;
const MOST_MEGABYTES = 5;

export async function measure({ rounds }) {
  const args = { atomic: ["ts-atomic", await compiled("bench/ordinary", "transfer.js")], empty: ["./empty.js"] };
  return inTurns(Object.keys(args), (name) => trial(TRIAL, args[name]), rounds);
}

export function report({ atomic, empty }) {
  const growth = atomic.map(({ bytes }, round) => (bytes - empty[round].bytes) / MEGABYTE);
  const record = (Measure, trials, limit) => ({
    Measure,
    Result: summary(trials),
    Target: limit ? verdict(`under ${limit}`, median(trials) < limit) : "",
  });
  return [
    table("In a new process", [
      record("Milliseconds to import ts-atomic", series(atomic, "ms"), MOST_MS),
      record("Milliseconds to import an empty module", series(empty, "ms")),
      record("Megabytes more resident, after one transaction on ordinary data", growth, MOST_MEGABYTES),
    ]),
  ];
}
