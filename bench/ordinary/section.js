// A transaction on ordinary objects, against immer and mutative.
import { fileURLToPath } from "node:url";
import { compiled, trial } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { medians, ROUNDS } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
const DRAFTS = fileURLToPath(new URL("drafts.js", import.meta.url));
const TARGET = 20;

export async function run() {
  const contenders = [
    [await compiled("bench/ordinary", "transfer.js"), "transfer"],
    [DRAFTS, "immer"],
    [DRAFTS, "mutative"],
  ];
  const rows = [];
  for (const accounts of [2, 1024]) {
    const measure = (contender) => trial(TRIAL, [...contender, accounts], { NODE_ENV: "production" });
    const [atomic, immer, mutative] = await medians(contenders, measure);
    rows.push({
      Accounts: accounts,
      "ts-atomic": figure(atomic / 1e6),
      immer: figure(immer / 1e6),
      mutative: figure(mutative / 1e6),
      "Against immer": times(atomic / immer),
      "Against mutative": times(atomic / mutative),
      Target: verdict(`at least ${TARGET}x`, atomic >= TARGET * Math.max(immer, mutative)),
    });
  }
  printTable(`Million transfers a second, median of ${ROUNDS}`, rows);
}
