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
  const reports = await inTurns(["fresh", "used"], (state) => trial(TRIAL, [plain, instrumented, state]));

  const rows = Object.keys(reports[0][0]).map((kernel) => {
    const rates = reports.map((rounds) => rounds.map((report) => report[kernel]));
    const [fresh, used] = rates.map((pairs) => median(pairs.map(([without, withPlugin]) => withPlugin / without)));
    return {
      Kernel: kernel,
      "Without the plugin": figure(median(rates[0].map(([without]) => without)) / 1000),
      "With it": times(fresh),
      "After use in transactions": times(used),
      Target: verdict(`at least ${AS_FAST}x`, Math.min(fresh, used) >= AS_FAST),
    };
  });
  printTable(`Thousand runs a second outside transactions, median of ${ROUNDS}`, rows);
}
