// Each hybrid against its software engine, on the STAMP applications.
import { HYBRIDS } from "../hybrids.js";
import { atomicBuild } from "../stamp/builds.js";
import { labelOf } from "../stamp/inputs.js";
import { raceOnStamp } from "../stamp/race.js";
import { ratio } from "../statistics.js";
import { atMost, summary, table } from "../table.js";

const MOST_TIME = 1.1;

export async function measure(options) {
  const build = await atomicBuild();
  const contenders = HYBRIDS.flat().map((engine) => [engine, { build, threads: 2, engine }]);
  return raceOnStamp(Object.fromEntries(contenders), options);
}

export function report(rows) {
  const records = rows.map(({ ms, ...input }) => {
    const columns = HYBRIDS.flatMap(([hybrid, software]) => [
      [hybrid, summary(ms[hybrid])],
      [software, summary(ms[software])],
      [`Time against ${software}`, atMost(MOST_TIME, ratio(ms[hybrid], ms[software]))],
    ]);
    return { Application: labelOf(input), ...Object.fromEntries(columns) };
  });
  return [table("Milliseconds on two threads", records)];
}
