// test/fixtures/README.md says what a fixture is and what must hold for it.
import { beforeAll, describe, expect, test } from "vitest";
import { compare, fixturesOf, sourcesIn } from "./differential/compare.js";

const families = sourcesIn("fixtures");
const fixtures = fixturesOf(families);

const BUILDS = {
  "by default": { engines: ["htm+norec", "tl2", "lock"] },
  "without elision": { engines: ["htm+tl2", "norec"], plugin: { elide: false } },
  "as CommonJS for ES2017, with experimental decorators": {
    engines: ["htm+norec"],
    shapes: ["block", "callee"],
    compilerOptions: { target: "es2017", module: "commonjs", experimentalDecorators: true },
    packageJson: { type: "commonjs" },
  },
};

describe.each(Object.entries(BUILDS))("compiled %s", (_, build) => {
  let faults, tally;
  beforeAll(async () => {
    ({ faults, tally } = await compare(families, build));
  });

  test.each(Object.keys(families))("%s run as written", (family) => {
    const firsts = fixtures.flatMap(({ id }) => faults.find((fault) => fault.id === id) ?? []);
    expect(firsts.filter(({ id }) => id.startsWith(`${family}/`))).toEqual([]);
  });

  test.each(build.engines)("%s takes its own path, and restarts if it can", (engine) => {
    const { restarts, ...commits } = tally[engine];
    const all = commits.htm + commits.stm + commits.serial;
    const path = engine === "lock" ? "serial" : engine.startsWith("htm") ? "htm" : "stm";
    expect(all).toBeGreaterThan(fixtures.length);
    expect(commits[path]).toBeGreaterThan(all * 0.9);
    if (engine !== "lock") expect(restarts).toBeGreaterThan(all * 0.9);
  });
});
