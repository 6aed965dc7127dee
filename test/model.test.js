// A quick share of the schedules. `npm run soak` has the rest.
import { afterAll, beforeAll, expect, test } from "vitest";
import { BUGS } from "./model/bugs.js";
import { buildBundle } from "./model/bundle.js";
import { Model } from "./model/model.js";
import { ANOMALIES, DEATHS, inLoadingOrder, OVERFLOWS, RACES, scenarioNamed } from "./model/scenarios.js";
import { enginesOrAll, quickOrFull } from "./support/extent.js";
import { ENGINES } from "./support/project.js";

let model;
beforeAll(async () => (model = new Model(await buildBundle())));
afterAll(() => model?.close());

const seeds = (count) => ({ seeds: { from: 0, to: count } });
const randomScenarios = (from, count) => Array.from({ length: count }, (_, i) => `random-${from + i}`);

/** Gives the result for each scenario. */
async function expectCorrect(scenarios, job) {
  const results = [];
  for (const scenario of inLoadingOrder(scenarios, job.memory)) {
    const result = await model.check({ scenario, ...job });
    expect(result.failure).toBeUndefined();
    results.push(result);
  }
  return results;
}

/** Those that collect or use a buffer take the longest, and hardly depend on the engine. So each gets one of them. */
function shares(scenarios, engines) {
  const isLong = (name) =>
    scenarioNamed(name).collects || (name in OVERFLOWS && scenarioNamed(name).storage === "buffer");
  const names = Object.keys(scenarios);
  // An overflow at every call of one of these takes as long as all the short ones together.
  const long = names.filter(isLong).slice(0, scenarios === OVERFLOWS ? quickOrFull(1, Infinity) : Infinity);
  return engines.map((engine, share) => [
    engine,
    [...names.filter((name) => !isLong(name)), ...long.filter((_, index) => index % engines.length === share)],
  ]);
}

const memory = "sequential";

test.each(shares({ ...RACES, ...ANOMALIES }, enginesOrAll("htm+norec", "tl2")))(
  "under %s, every schedule with one preemption is opaque and strictly serialisable, and shows no anomaly",
  async (engine, scenarios) => {
    const results = await expectCorrect(scenarios, { engine, memory, bounds: { preemptions: 1 } });
    for (const { runs } of results) expect(runs).toBeGreaterThan(4);
  },
);

test.each(shares(DEATHS, enginesOrAll("htm+tl2")))(
  "under %s, a worker may die at every point",
  async (engine, scenarios) => {
    const results = await expectCorrect(scenarios, { engine, memory, bounds: { faults: 1 } });
    for (const { deaths } of results) expect(deaths).toBeGreaterThan(15);
  },
);

test.each(shares(OVERFLOWS, enginesOrAll("htm+norec")))(
  "under %s, the stack may overflow at every call",
  async (engine, scenarios) => {
    const results = await expectCorrect(scenarios, { engine, memory, bounds: { faults: 1 } });
    for (const { runs } of results) expect(runs).toBeGreaterThan(100);
  },
);

test.each([
  ...enginesOrAll("norec").map((engine) => [engine, "tso"]),
  ...enginesOrAll("htm+tl2").map((engine) => [engine, "weak"]),
])("under %s, random programs are right where memory is %s", async (engine, memory) => {
  const results = await expectCorrect(randomScenarios(ENGINES.indexOf(engine) * 100, 5), {
    engine,
    memory,
    ...seeds(30),
  });
  expect(results.map(({ runs }) => runs)).toEqual(Array(5).fill(30));
});

test.each(Object.entries(BUGS))(
  "the planted bug %s is caught, and replays",
  async (bug, { scenario, engine, memory }) => {
    const job = { bug, scenario, engine, memory };
    const bounds = scenario in RACES ? { preemptions: 1 } : { faults: 1 };
    let { failure, schedule } = memory === "sequential" ? await model.check({ ...job, bounds }) : {};
    if (failure === undefined) ({ failure, schedule } = await model.check({ ...job, ...seeds(10_000) }));

    expect(failure).toMatch(
      /^(No order|Thread \d (sleeps on|runs an irrevocable)|\S+ is left at|A thread threw AtomicError: Thread \d has held)/,
    );
    expect(failure.split("\n").at(-1)).toBe(`npm run replay -- ${scenario} ${engine} ${memory} ${schedule} ${bug}`);
    expect((await model.check({ ...job, schedule })).failure).toBe(failure);
  },
);
