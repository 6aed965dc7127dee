// Where transactions are at their worst: more threads than cores, and one counter that every thread increments.
import { ratio } from "../statistics.js";
import { atLeast, summary, table } from "../table.js";
import { compiledWorkloads, inTransactions, race, underMutex, WORKLOADS } from "../threads/contenders.js";

const CROWD = 8;
const TARGET = 0.5;

export async function measure({ rounds }) {
  const contenders = { atomic: inTransactions(await compiledWorkloads()), mutex: underMutex };
  return [
    ...(await race(contenders, WORKLOADS, [CROWD], rounds)),
    ...(await race(contenders, ["counter"], [1, 2, CROWD], rounds)),
  ];
}

export function report(rows) {
  const records = rows.map(({ workload, threads, rates: { atomic, mutex } }) => ({
    Workload: workload,
    Threads: threads,
    "ts-atomic": summary(atomic, 1e6),
    Mutex: summary(mutex, 1e6),
    "Against the mutex": atLeast(TARGET, ratio(atomic, mutex)),
  }));
  return [table("Million transactions a second", records)];
}
