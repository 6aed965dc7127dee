import { trial } from "../programs.js";
import { inTurns } from "../timing.js";
import { inputsOf } from "./inputs.js";

const TRIAL = new URL("trial.js", import.meta.url);

/** The milliseconds of each contender, a `{ build, threads, engine }` by name, on each input. */
export async function raceOnStamp(contenders, { rounds, applications }) {
  const rows = [];
  for (const { application, input } of await inputsOf(applications)) {
    const time = ({ build, threads, engine }) =>
      trial(TRIAL, [build, application, input, threads], engine && { TS_ATOMIC_ENGINE: engine });
    const ms = await inTurns(Object.keys(contenders), (name) => time(contenders[name]), rounds);
    rows.push({ application, input, ms });
  }
  return rows;
}
