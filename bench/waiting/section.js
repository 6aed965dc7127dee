// A hand-off through a queue of capacity one, and what a sleeping thread costs the others.
import { compiled, trial } from "../programs.js";
import { figure, printTable, times, verdict } from "../table.js";
import { inTurns, median, medians } from "../timing.js";
import { channels } from "./channels.js";

const TRIAL = new URL("trial.js", import.meta.url);
const TARGETS = {
  "Atomics.wait and notify": (ratio) => verdict("at most 2x", ratio <= 2),
  "postMessage, acknowledged": (ratio) => verdict("under 1x", ratio < 1),
};

export async function run() {
  const module = await compiled("bench/waiting", "programs.js");
  const names = Object.keys(channels({}));
  const costs = await medians(names, (name) => trial(TRIAL, [module, "hand-off", name]));
  printTable(
    "Microseconds to hand one item to another thread:",
    names.map((name, i) => ({
      Channel: name,
      Time: figure(costs[i]),
      "SharedQueue takes": times(costs[0] / costs[i]),
      Target: TARGETS[name]?.(costs[0] / costs[i]) ?? "",
    })),
  );

  const [runs] = await inTurns(["sleep"], (kind) => trial(TRIAL, [module, kind]));
  const of = (part) => median(runs.map((one) => one[part]));
  const writer = (Moment, part) => ({ Moment, Rate: figure(of(part) / 1e6), Ratio: times(of(part) / of("before")) });
  console.log(
    `\nA process with a sleeper uses ${figure(of("share") * 100)}% of a core (${verdict("under 1%", of("share") < 0.01)}).\n`,
  );
  printTable("Million transactions a second, on data that no sleeper has read:", [
    writer("Before any thread has waited", "before"),
    writer("While one sleeps", "during"),
    writer("After it has woken", "after"),
  ]);
}
