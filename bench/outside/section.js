// What the plugin costs code that a transaction could reach, when it runs outside one.
import { compiled, trial, WITHOUT_PLUGIN } from "../programs.js";
import { median, series } from "../statistics.js";
import { summary, table, verdict } from "../table.js";
import { inTurns } from "../timing.js";

const TRIAL = new URL("trial.js", import.meta.url);
/** Two builds of the same code differ by about this much from run to run. */
const AS_FAST = 0.95;

export async function measure({ rounds }) {
  const plain = await compiled("bench/outside", "kernels.js", WITHOUT_PLUGIN);
  const instrumented = await compiled("bench/outside", "kernels.js");
  return (await inTurns(["both"], () => trial(TRIAL, [plain, instrumented]), rounds)).both;
}

export function report(trials) {
  const records = Object.keys(trials[0]).map((kernel) => {
    const pairs = series(trials, kernel);
    const ratios = pairs.map(({ plain, instrumented }) => instrumented / plain);
    return {
      Kernel: kernel,
      "Without the plugin": summary(series(pairs, "plain"), 1e3),
      "With it, as a ratio": summary(ratios),
      Target: verdict(`at least ${AS_FAST}`, median(ratios) >= AS_FAST),
    };
  });
  return [table("Thousand runs a second outside transactions", records)];
}
