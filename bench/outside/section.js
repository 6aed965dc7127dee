// What the plugin costs code that a transaction could reach, when it runs outside one.
import assert from "node:assert/strict";
import { compiled, trial, WITHOUT_PLUGIN } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { inTurns, median, ROUNDS } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
/** Two builds of the same code differ by about this much from run to run. */
const AS_FAST = 0.95;

export async function run() {
  const plain = await compiled("bench/outside", "kernels.js", WITHOUT_PLUGIN);
  const instrumented = await compiled("bench/outside", "kernels.js");
  const reports = await inTurns([[plain], [instrumented], [instrumented, "used"]], (args) => trial(TRIAL, args));

  const rows = Object.entries(reports[0][0]).map(([kernel, { result }]) => {
    for (const report of reports.flat()) assert.equal(report[kernel].result, result);
    const [without, fresh, used] = reports.map((rounds) => median(rounds.map((report) => report[kernel].rate)));
    return {
      Kernel: kernel,
      "Without the plugin": figure(without / 1000),
      "With it": times(fresh / without),
      "After use in transactions": times(used / without),
      Target: verdict(`at least ${AS_FAST}x`, Math.min(fresh, used) >= AS_FAST * without),
    };
  });
  printTable(`Thousand runs a second outside transactions, median of ${ROUNDS}`, rows);
}
