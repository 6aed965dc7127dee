// What a transaction on numbers and references allocates on the JavaScript heap.
import { fileURLToPath } from "node:url";
import { ENGINES } from "../../test/support/project.js";
import { compiled, trial } from "../programs.js";
import { printTable, verdict } from "../table.js";

const TRIAL = new URL("trial.js", import.meta.url);
const CONTROL = fileURLToPath(new URL("control.js", import.meta.url));

export async function run() {
  const module = await compiled("bench/threads", "workloads.js");
  const rows = [];
  for (const engine of ENGINES) {
    const bytes = {};
    for (const workload of ["bank", "tree", "reserve"]) {
      bytes[workload] = Math.round(await trial(TRIAL, [module, workload], { TS_ATOMIC_ENGINE: engine }));
    }
    const isNothing = Object.values(bytes).every((count) => count === 0);
    rows.push({ Engine: engine, ...bytes, Target: verdict("0", isNothing) });
  }
  const control = Math.round(await trial(TRIAL, [CONTROL, "control"]));
  printTable(`Bytes a transaction, once warm. One object with one field measures ${control}.`, rows);
}
