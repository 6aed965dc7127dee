// Transactions on shared objects, against a hand-written mutex on raw memory.
import { ratio } from "../statistics.js";
import { atLeast, summary, table } from "../table.js";
import { compiledWorkloads, inTransactions, race, underMutex, WORKLOADS } from "./contenders.js";

/** Against the mutex, by the number of threads. */
const TARGETS = { 1: { bank: 0.8, tree: 0.8, reserve: 0.8 }, 2: { bank: 1.2, tree: 4, reserve: 1.6 } };

export async function measure({ rounds }) {
  const contenders = { atomic: inTransactions(await compiledWorkloads()), mutex: underMutex };
  return { rows: await race(contenders, WORKLOADS, [1, 2], rounds) };
}

export function report({ rows }) {
  const records = rows.map(({ workload, threads, rates: { atomic, mutex } }) => ({
    Workload: workload,
    Threads: threads,
    "ts-atomic": summary(atomic, 1e6),
    Mutex: summary(mutex, 1e6),
    "Against the mutex": atLeast(TARGETS[threads][workload], ratio(atomic, mutex)),
  }));
  return [table("Million transactions a second", records)];
}
