// What a transaction on numbers and references allocates on the JavaScript heap.
import { fileURLToPath } from "node:url";
import { ENGINES } from "../../test/support/project.js";
import { trial } from "../programs.js";
import { median } from "../statistics.js";
import { table, verdict } from "../table.js";
import { compiledWorkloads, WORKLOADS } from "../threads/contenders.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const CONTROL = fileURLToPath(new URL("control.js", import.meta.url));

export async function measure({ rounds }) {
  const module = await compiledWorkloads();
  const rows = [];
  for (const engine of ENGINES) {
    const bytesOf = (workload) => trial(TRIAL, [module, workload], { TS_ATOMIC_ENGINE: engine });
    rows.push({ engine, bytes: await inTurns(WORKLOADS, bytesOf, rounds) });
  }
  return { rows, ...(await inTurns(["control"], (name) => trial(TRIAL, [CONTROL, name]), rounds)) };
}

const wholeBytes = (trials) => Math.round(median(trials));

export function report({ rows, control }) {
  const records = rows.map(({ engine, bytes }) => {
    const columns = WORKLOADS.map((workload) => [workload, wholeBytes(bytes[workload])]);
    const isNothing = columns.every(([, count]) => count === 0);
    return { Engine: engine, ...Object.fromEntries(columns), Target: verdict("0", isNothing) };
  });
  return [table(`Bytes a transaction, once warm. One object with one field measures ${wholeBytes(control)}`, records)];
}
