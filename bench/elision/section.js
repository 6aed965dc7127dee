// How many barriers the compiler elides, and what that gains against the plugin option `elide: false`.
import { WITHOUT_ELISION } from "../programs.js";
import { atomicBuild } from "../stamp/builds.js";
import { labelOf } from "../stamp/inputs.js";
import { raceOnStamp } from "../stamp/race.js";
import { ratio } from "../statistics.js";
import { summary, table, times } from "../table.js";
import { compiledWorkloads, inTransactions, race, WORKLOADS } from "../threads/contenders.js";
import { countBarriers } from "./barriers.js";

export async function measure(options) {
  const modules = {
    kept: inTransactions(await compiledWorkloads(WITHOUT_ELISION)),
    elided: inTransactions(await compiledWorkloads()),
  };
  const builds = {
    kept: { build: await atomicBuild(WITHOUT_ELISION), threads: 1 },
    elided: { build: await atomicBuild(), threads: 1 },
  };
  return {
    samples: await countBarriers(),
    workloads: await race(modules, WORKLOADS, [1], options.rounds),
    stamp: await raceOnStamp(builds, options),
  };
}

const gain = ({ kept, elided }) => ({
  "`elide: false`": summary(kept),
  Default: summary(elided),
  Speedup: times(ratio(kept, elided)),
});

const nanoseconds = (rates) => rates.map((rate) => 1e9 / rate);

export function report({ samples, workloads, stamp }) {
  const counts = samples.map(({ sample, barriers, elided }) => ({
    Sample: sample,
    Barriers: barriers,
    Elided: elided,
    Share: `${Math.round((100 * elided) / barriers)}%`,
  }));
  const transactions = workloads.map(({ workload, rates }) => ({
    Workload: workload,
    ...gain({ kept: nanoseconds(rates.kept), elided: nanoseconds(rates.elided) }),
  }));
  const runs = stamp.map((row) => ({ Application: labelOf(row), ...gain(row.ms) }));
  return [
    table("Barriers in the source of each sample", counts),
    table("Nanoseconds a transaction, on one thread", transactions),
    table("Milliseconds for STAMP, on one thread", runs),
  ];
}
