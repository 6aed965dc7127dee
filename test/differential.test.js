// test/fixtures/README.md says what a fixture is and what must hold for it.
import { beforeAll, describe, expect, test } from "vitest";
import { compare, fixturesOf, sourcesIn } from "./differential/compare.js";

const all = sourcesIn("fixtures");
const portable = Object.fromEntries(Object.entries(all).filter(([name]) => name !== "standard-only"));

// Only the first build has every shape and checks types, which take most of the time.
const BUILDS = {
  "by default": { families: all, engines: ["htm+norec", "tl2", "lock"] },
  "without elision": {
    families: all,
    engines: ["htm+tl2", "norec"],
    shapes: ["nested", "callee"],
    plugin: { elide: false },
    compilerOptions: { noCheck: true },
  },
  "as CommonJS for ES2018, with experimental decorators": {
    families: portable,
    engines: ["htm+norec"],
    shapes: ["callee"],
    compilerOptions: { target: "es2018", module: "commonjs", experimentalDecorators: true, noCheck: true },
    packageJson: { type: "commonjs" },
  },
};

const results = {};

beforeAll(async () => {
  const run = async ([title, { families, ...options }]) => (results[title] = await compare(families, options));
  await Promise.all(Object.entries(BUILDS).map(run));
});

describe.each(Object.entries(BUILDS))("compiled %s", (title, { families, engines }) => {
  const fixtures = fixturesOf(families);

  test.each(Object.keys(families))("%s run as written", (family) => {
    const own = fixtures.filter(({ id }) => id.startsWith(`${family}/`));
    expect(own).not.toEqual([]);
    expect(own.flatMap(({ id }) => results[title].faults.find((fault) => fault.id === id) ?? [])).toEqual([]);
  });

  test.each(engines)("%s takes its own path, and restarts if it can", (engine) => {
    const { restarts, ...commits } = results[title].tally[engine];
    const total = commits.htm + commits.stm + commits.serial;
    const path = engine === "lock" ? "serial" : engine.startsWith("htm") ? "htm" : "stm";
    expect(total).toBeGreaterThan(fixtures.length * 0.9);
    expect(commits[path]).toBeGreaterThan(total * 0.9);
    if (engine !== "lock") expect(restarts).toBeGreaterThan(total * 0.9);
  });
});
