// A transaction across an await, against async-mutex and Effect.
import { fileURLToPath } from "node:url";
import { compiled, trial } from "../programs.js";
import { ratio } from "../statistics.js";
import { atLeast, summary, table, times } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const [MUTEX, EFFECT] = ["mutex.js", "effect.js"].map((name) => fileURLToPath(new URL(name, import.meta.url)));

const WORKLOADS = {
  "1 task, a settled promise": { tasks: 1, ms: 0, overMutex: 1, overEffect: 3 },
  "100 tasks, a 1 ms timer": { tasks: 100, ms: 1, overMutex: 20 },
};

export async function measure({ rounds }) {
  const modules = { atomic: await compiled("bench/async", "accounts.js"), mutex: MUTEX, effect: EFFECT };
  const rows = [];
  for (const [workload, { tasks, ms }] of Object.entries(WORKLOADS)) {
    const rates = await inTurns(Object.keys(modules), (name) => trial(TRIAL, [modules[name], tasks, ms]), rounds);
    rows.push({ workload, rates });
  }
  return rows;
}

const against = (target, ratio) => (target === undefined ? times(ratio) : atLeast(target, ratio));

export function report(rows) {
  const records = rows.map(({ workload, rates: { atomic, mutex, effect } }) => ({
    Workload: workload,
    "ts-atomic": summary(atomic, 1e3),
    "async-mutex": summary(mutex, 1e3),
    Effect: summary(effect, 1e3),
    "Against async-mutex": against(WORKLOADS[workload].overMutex, ratio(atomic, mutex)),
    "Against Effect": against(WORKLOADS[workload].overEffect, ratio(atomic, effect)),
  }));
  return [table("Thousand transfers a second", records)];
}
