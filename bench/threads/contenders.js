// The ways to run the workloads. A contender takes a workload and a number of threads, and resolves to a rate.
import { fileURLToPath } from "node:url";
import { compiled, trial } from "../programs.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const MUTEX = fileURLToPath(new URL("mutex.js", import.meta.url));

export const WORKLOADS = ["bank", "tree", "reserve"];

export const labelOfRow = ({ workload, threads }) => `${workload}, ${threads} ${threads === 1 ? "thread" : "threads"}`;

export const compiledWorkloads = (options) => compiled("bench/threads", "workloads.js", options);

export const underMutex = (workload, threads) => trial(TRIAL, [MUTEX, workload, threads]);

export const inTransactions = (module, engine) => (workload, threads) =>
  trial(TRIAL, [module, workload, threads], engine && { TS_ATOMIC_ENGINE: engine });

/** The operations a second of each contender, by name, for each workload on each number of threads. */
export async function race(contenders, workloads, threadCounts, rounds) {
  const rows = [];
  for (const workload of workloads) {
    for (const threads of threadCounts) {
      const rates = await inTurns(Object.keys(contenders), (name) => contenders[name](workload, threads), rounds);
      rows.push({ workload, threads, rates });
    }
  }
  return rows;
}
