// The isolation of ordinary data across the awaits of an async transaction.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FAMILIES } from "./differential/builds.js";
import { compare } from "./differential/compare.js";
import { everyNthOrAll, quickOrFull } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";

describe("programs", () => {
  let project;
  beforeAll(async () => {
    project = await buildPrograms("async-ordinary");
  });
  afterAll(() => project?.remove());

  test("every kind of read is checked", () => expectCasesToPass(project, "async-ordinary/reads"));
  test("writes are hidden, and made again", () => expectCasesToPass(project, "async-ordinary/swaps"));
});

/** What an async transaction refuses, though a synchronous one can do it. */
const REFUSED = {
  // A whole shared buffer is used under the lock.
  "assertions/sharedViewAsArray": "IRREVOCABLE",
  "buffers/readers": "IRREVOCABLE",
  // These advance a native iterator that is older than the transaction.
  "iterators/olderArrayIterator": "UNSAFE_CALL",
  "iterators/olderMapIterator": "UNSAFE_CALL",
  "patterns/nestedPatternOnOlderIterator": "UNSAFE_CALL",
  "patterns/parameterPatternOnOlderIterator": "UNSAFE_CALL",
  "patterns/loopPatternOnOlderIterator": "UNSAFE_CALL",
  "patterns/assignmentPatternOnOlderIterator": "UNSAFE_CALL",
  "patterns/parameterPatternOfOlderFunction": "UNSAFE_CALL",
};

/** These are about shared objects alone, which async code reaches in another way. */
const isAboutSharedObjects = ({ id }) => /\/(numberAsShared|carriesNewShared\w+)$/.test(id);

const run = (families, shape) =>
  compare(families, { engines: ["htm+norec"], shapes: [shape], compilerOptions: { noCheck: true } });

test("the fixtures show nothing during an await, and end as they do without one", async () => {
  const names = [...everyNthOrAll(Object.keys(FAMILIES), 4), ...Object.keys(REFUSED).map((id) => id.split("/")[0])];
  const families = Object.fromEntries(names.map((name) => [name, FAMILIES[name]]));
  const { faults, tally } = await run(families, "asyncBlock");
  const isExpected = ({ id, aspect, actual }) =>
    id in REFUSED && (aspect === "arrivals" || actual === JSON.stringify(REFUSED[id]));
  expect(faults.filter((fault) => !isExpected(fault) && !isAboutSharedObjects(fault))).toEqual([]);
  expect(faults.map(({ id }) => id)).toEqual(expect.arrayContaining(Object.keys(REFUSED)));
  expect(tally["htm+norec"].restarts).toBeGreaterThan(quickOrFull(200, 500));
});

test("the same in a nested async transaction", async () => {
  const { faults, tally } = await run({ builtins: FAMILIES.builtins, deletions: FAMILIES.deletions }, "asyncCallee");
  expect(faults).toEqual([]);
  expect(tally["htm+norec"].restarts).toBeGreaterThan(50);
});
