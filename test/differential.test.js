// test/fixtures/README.md says what a fixture is and what must hold for it.
import { beforeAll, describe, expect, test } from "vitest";
import { BUILDS } from "./differential/builds.js";
import { compare, fixturesOf } from "./differential/compare.js";
import { everyNthOrAll, quickOrFull } from "./support/extent.js";

/** In a quick run, each build has its first shape. The first keeps all the fixtures, and the others a quarter each. */
function reduced([name, build], index) {
  const { families, engines, shapes } = build;
  const less =
    index === 0
      ? { engines: engines.slice(0, 2), shapes: shapes.slice(0, 1) }
      : { engines: engines.slice(-1), families: Object.fromEntries(everyNthOrAll(Object.entries(families), 4, index)) };
  return [name, quickOrFull({ ...build, ...less }, build)];
}

describe.each(Object.entries(BUILDS).map(reduced))("compiled %s", (_, { families, ...options }) => {
  const fixtures = fixturesOf(families);
  let result;
  beforeAll(async () => {
    result = await compare(families, options);
  }, 600_000);

  test.each(Object.keys(families))("%s run as written", (family) => {
    const own = fixtures.filter(({ id }) => id.startsWith(`${family}/`));
    expect(own).not.toEqual([]);
    expect(own.flatMap(({ id }) => result.faults.find((fault) => fault.id === id) ?? [])).toEqual([]);
  });

  test.each(options.engines)("%s takes its own path, and restarts if it can", (engine) => {
    const { restarts, ...commits } = result.tally[engine];
    const total = commits.htm + commits.stm + commits.serial;
    const path = engine === "lock" ? "serial" : engine.startsWith("htm") ? "htm" : "stm";
    expect(total).toBeGreaterThan(fixtures.length * 0.9);
    expect(commits[path]).toBeGreaterThan(total * 0.9);
    if (engine !== "lock") expect(restarts).toBeGreaterThan(total * 0.9);
  });
});
