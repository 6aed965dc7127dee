// What the plugin costs code that a transaction could reach, when it runs outside one.
import { compiled, trial, WITHOUT_PLUGIN } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { inTurns, median, ROUNDS } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
/** Two builds of the same code differ by about this much from run to run. */
const AS_FAST = 0.95;

export async function run() {
  const plain = await compiled("bench/outside", "kernels.js", WITHOUT_PLUGIN);
  const instrumented = await compiled("bench/outside", "kernels.js");
  const [reports] = await inTurns([[plain, instrumented]], (modules) => trial(TRIAL, modules));

  const rows = Object.keys(reports[0]).map((kernel) => {
    const pairs = reports.map((report) => report[kernel]);
    const ratio = median(pairs.map(([without, withPlugin]) => withPlugin / without));
    return {
      Kernel: kernel,
      "Without the plugin": figure(median(pairs.map(([without]) => without)) / 1000),
      "With it": times(ratio),
      Target: verdict(`at least ${AS_FAST}x`, ratio >= AS_FAST),
    };
  });
  printTable(`Thousand runs a second outside transactions, median of ${ROUNDS}`, rows);
}
