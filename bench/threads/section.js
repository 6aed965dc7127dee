// Transactions on shared objects, against a hand-written mutex on raw memory, and against GCC's transactions in C.
import { ratio } from "../statistics.js";
import { ahead, atLeast, summary, table, times } from "../table.js";
import { compiledWorkloads, inTransactions, labelOfRow, race, underMutex, WORKLOADS } from "./contenders.js";
import { buildInC } from "./gcc.js";

/** Against the mutex, by the number of threads. */
const TARGETS = { 1: { bank: 0.8, tree: 0.8, reserve: 0.8 }, 2: { bank: 1.2, tree: 4, reserve: 1.6 } };

export async function measure({ rounds }) {
  const { contender, ...c } = await buildInC();
  const atomic = inTransactions(await compiledWorkloads());
  const contenders = { atomic, mutex: underMutex, ...(contender && { c: contender }) };
  return { c, rows: await race(contenders, WORKLOADS, [1, 2], rounds) };
}

export function report({ c: { compiler, skipped }, rows }) {
  const records = rows.map(({ workload, threads, rates: { atomic, mutex, c } }) => ({
    Workload: workload,
    Threads: threads,
    "ts-atomic": summary(atomic, 1e6),
    Mutex: summary(mutex, 1e6),
    C: c ? summary(c, 1e6) : "skipped",
    "Against the mutex": atLeast(TARGETS[threads][workload], ratio(atomic, mutex)),
    "Against C": c ? (threads === 1 ? times : ahead)(ratio(atomic, c)) : "skipped",
  }));
  return [
    table("Million transactions a second", records),
    skipped ? `The C baseline was SKIPPED: ${skipped}.` : `C is built with \`${compiler}\`.`,
  ];
}

export const chart = ({ rows }) => ({
  title: "Transactions against a hand-written mutex",
  axis: "Throughput as a multiple of the mutex's on as many threads (longer is better)",
  groups: rows.map(({ rates: { atomic, mutex, c }, ...row }) => ({
    label: labelOfRow(row),
    series: { "ts-atomic": atomic, mutex, ...(c && { "C, libitm": c }) },
    reference: mutex,
  })),
});
