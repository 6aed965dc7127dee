// Runs the model for long: node scripts/soak/schedules.js [schedules] [first seed]
// First every written scenario, exhaustively, and then random programs until there have been enough schedules.
import { availableParallelism } from "node:os";
import { buildBundle } from "../../test/model/bundle.js";
import { Model } from "../../test/model/model.js";
import { ANOMALIES, DEATHS, inLoadingOrder, OVERFLOWS, RACES, scenarioNamed } from "../../test/model/scenarios.js";
import { ENGINES } from "../../test/support/project.js";

const MEMORIES = ["sequential", "tso", "weak"];
const PROGRAMS_PER_BATCH = 100;
const SEEDS_PER_PROGRAM = 100;
const SEEDS_PER_SCENARIO = 500;

const [wanted = 1_000_000, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number);
if (!Number.isInteger(wanted) || !Number.isInteger(firstSeed)) {
  console.error("Usage: node scripts/soak/schedules.js [schedules] [first seed], both whole numbers");
  process.exit(2);
}

const seeds = (count) => ({ seeds: { from: firstSeed, to: firstSeed + count } });

/** A collection or a third thread multiplies the points, and so the schedules, too much for two departures. */
function boundsFor(name) {
  const { fault, collects, threads } = scenarioNamed(name, "sequential");
  const faults = fault === undefined ? 0 : 1;
  const isSmall = !collects && threads.length === 2 && fault !== "overflow";
  return { bounds: { faults, preemptions: (isSmall ? 2 : 1) - faults } };
}

function batch(title, engine, memory, scenarios, planFor) {
  const jobs = inLoadingOrder(scenarios, memory).map((scenario) => ({
    scenario,
    engine,
    memory,
    ...planFor(scenario),
  }));
  return { title: `${title} under ${engine}, ${memory} memory`, jobs };
}

const totals = { schedules: 0, exhaustive: 0, deaths: 0 };

function* batches() {
  const written = Object.keys({ ...RACES, ...ANOMALIES, ...DEATHS, ...OVERFLOWS });
  const reordered = written.filter((name) => !(name in OVERFLOWS) && scenarioNamed(name).storage !== "buffer");
  for (const engine of ENGINES) {
    yield batch("Every schedule", engine, "sequential", written, boundsFor);
    for (const memory of MEMORIES.slice(1))
      yield batch("Random schedules", engine, memory, reordered, () => seeds(SEEDS_PER_SCENARIO));
  }
  for (let round = 0; totals.schedules < wanted || round < ENGINES.length * MEMORIES.length; round++) {
    const first = firstSeed + round * PROGRAMS_PER_BATCH;
    const programs = Array.from({ length: PROGRAMS_PER_BATCH }, (_, i) => `random-${first + i}`);
    const [engine, memory] = [ENGINES[round % ENGINES.length], MEMORIES[round % MEMORIES.length]];
    yield batch("Random programs", engine, memory, programs, () => seeds(SEEDS_PER_PROGRAM));
  }
}

const since = performance.now();
const seconds = () => Math.round((performance.now() - since) / 1000);

async function work(model, queue) {
  for (const { title, jobs } of queue) {
    for (const job of jobs) {
      const { runs, deaths, failure } = await model.check(job);
      totals.schedules += runs;
      totals.deaths += deaths;
      if (job.bounds !== undefined) totals.exhaustive += runs;
      if (failure === undefined) continue;
      console.error(failure);
      process.exitCode = 1;
    }
    console.log(`${totals.schedules} schedules in ${seconds()} s. ${title}`);
  }
  await model.close();
}

console.log(`Seed ${firstSeed}`);
const [bundle, queue] = [await buildBundle(), batches()];
await Promise.all(Array.from({ length: Math.min(availableParallelism(), 8) }, () => work(new Model(bundle), queue)));
console.log(
  process.exitCode
    ? `Failed, with seed ${firstSeed}`
    : `All ${totals.schedules} schedules passed in ${seconds()} s: ${totals.exhaustive} from exhaustive searches, ` +
        `and ${totals.deaths} with a death`,
);
