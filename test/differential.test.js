// test/fixtures/README.md says what a fixture is and what must hold for it.
import { beforeAll, describe, expect, test } from "vitest";
import { BUILDS } from "./differential/builds.js";
import { compare, fixturesOf } from "./differential/compare.js";

describe.each(Object.entries(BUILDS))("compiled %s", (_, { families, ...options }) => {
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
