// A hand-off through a queue of capacity one, and what a sleeping thread costs the others.
import { compiled, trial } from "../programs.js";
import { median, ratio, series } from "../statistics.js";
import { figure, summary, table, times, verdict } from "../table.js";
import { inTurns } from "../timing.js";
import { channels } from "./channels.js";

const TRIAL = new URL("trial.js", import.meta.url);
const TARGETS = {
  "Atomics.wait and notify": (ratio) => verdict("at most 2x", ratio <= 2),
  "postMessage, acknowledged": (ratio) => verdict("under 1x", ratio < 1),
};
const MOMENTS = { before: "Before any thread has waited", during: "While one sleeps", after: "After it has woken" };

export async function measure({ rounds }) {
  const module = await compiled("bench/waiting", "programs.js");
  const handOff = await inTurns(Object.keys(channels({})), (name) => trial(TRIAL, [module, "hand-off", name]), rounds);
  return { handOff, ...(await inTurns(["sleep"], (kind) => trial(TRIAL, [module, kind]), rounds)) };
}

export function report({ handOff, sleep }) {
  const costs = Object.entries(handOff).map(([name, trials]) => ({
    Channel: name,
    Time: summary(trials),
    "SharedQueue takes": times(ratio(handOff.SharedQueue, trials)),
    Target: TARGETS[name]?.(ratio(handOff.SharedQueue, trials)) ?? "",
  }));
  const rates = Object.entries(MOMENTS).map(([part, moment]) => ({
    Moment: moment,
    Rate: summary(series(sleep, part), 1e6),
    Ratio: times(ratio(series(sleep, part), series(sleep, "before"))),
  }));
  const share = median(series(sleep, "share"));
  return [
    table("Microseconds to hand one item to another thread", costs),
    `A process with a sleeper uses ${figure(share * 100)}% of a core (${verdict("under 1%", share < 0.01)}).`,
    table("Million transactions a second, on data that no sleeper has read", rates),
  ];
}
