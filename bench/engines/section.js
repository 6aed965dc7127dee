// Every engine on the workloads of threads/.
import { ENGINES } from "../../test/support/project.js";
import { HYBRIDS } from "../hybrids.js";
import { ratio } from "../statistics.js";
import { ahead, summary, table } from "../table.js";
import { compiledWorkloads, inTransactions, labelOfRow, race, WORKLOADS } from "../threads/contenders.js";

export async function measure({ rounds }) {
  const module = await compiledWorkloads();
  const contenders = Object.fromEntries(ENGINES.map((engine) => [engine, inTransactions(module, engine)]));
  return race(contenders, WORKLOADS, [1, 2], rounds);
}

export function report(rows) {
  const records = rows.map(({ workload, threads, rates }) => ({
    Workload: workload,
    Threads: threads,
    ...Object.fromEntries(Object.entries(rates).map(([engine, trials]) => [engine, summary(trials, 1e6)])),
    ...Object.fromEntries(
      HYBRIDS.map(([hybrid, software]) => [`Hybrid against ${software}`, ahead(ratio(rates[hybrid], rates[software]))]),
    ),
  }));
  return [table("Million transactions a second", records)];
}

export const chart = (rows) => ({
  title: "The five engines",
  axis: "Throughput as a multiple of the lock engine's on as many threads (longer is better)",
  groups: rows.map(({ rates, ...row }) => ({ label: labelOfRow(row), series: rates, reference: rates.lock })),
});
