// A transaction across an await, against async-mutex and Effect.
import { fileURLToPath } from "node:url";
import { compiled, trial } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { medians, ROUNDS } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const [MUTEX, EFFECT] = ["mutex.js", "effect.js"].map((name) => fileURLToPath(new URL(name, import.meta.url)));

const WORKLOADS = [
  { name: "1 task, a settled promise", tasks: 1, ms: 0, overMutex: 1, overEffect: 3 },
  { name: "100 tasks, a 1 ms timer", tasks: 100, ms: 1, overMutex: 20 },
];

const against = (ratio, target) =>
  target === undefined ? times(ratio) : `${times(ratio)}, ${verdict(`at least ${target}x`, ratio >= target)}`;

export async function run() {
  const contenders = [await compiled("bench/async", "accounts.js"), MUTEX, EFFECT];
  const rows = [];
  for (const { name, tasks, ms, overMutex, overEffect } of WORKLOADS) {
    const [atomic, mutex, effect] = await medians(contenders, (module) => trial(TRIAL, [module, tasks, ms]));
    rows.push({
      Workload: name,
      "ts-atomic": figure(atomic / 1e3),
      "async-mutex": figure(mutex / 1e3),
      Effect: figure(effect / 1e3),
      "Against async-mutex": against(atomic / mutex, overMutex),
      "Against Effect": against(atomic / effect, overEffect),
    });
  }
  printTable(`Thousand transfers a second, median of ${ROUNDS}`, rows);
}
