// Transactions on shared objects, against a hand-written mutex on raw memory.
import { fileURLToPath } from "node:url";
import { stats } from "ts-atomic";
import { compiled, trial } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { medians, ROUNDS } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const MUTEX = fileURLToPath(new URL("mutex.js", import.meta.url));

function targetFor(workload, threads) {
  if (threads === 1) return 0.5;
  return workload === "tree" ? 2 : undefined;
}

export async function run() {
  const modules = [MUTEX, await compiled("bench/threads", "workloads.js")];
  const rows = [];
  for (const workload of ["bank", "tree", "reserve"]) {
    for (const threads of [1, 2]) {
      const [mutex, atomic] = await medians(modules, (module) => trial(TRIAL, [module, workload, threads]));
      const target = targetFor(workload, threads);
      rows.push({
        Workload: workload,
        Threads: threads,
        Mutex: figure(mutex / 1e6),
        "ts-atomic": figure(atomic / 1e6),
        Ratio: times(atomic / mutex),
        Target: target ? verdict(`at least ${target}x`, atomic >= target * mutex) : "",
      });
    }
  }
  printTable(`Million transactions a second under ${stats().engine}, median of ${ROUNDS}`, rows);
}
