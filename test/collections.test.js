import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { enginesOrAll, quickOrFull } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";

let project;
beforeAll(async () => {
  project = await buildPrograms("collections", { link: ["fast-check"] });
  project.write({ "out/collections/uncompiled.js": project.read("src/collections/uncompiled.js") });
});
afterAll(() => project?.remove());

const passes = (program, options) => () => expectCasesToPass(project, `collections/${program}`, options);

test("indexing, subclasses, printing, refusals and iteration", passes("behaviour"));

test("many threads", passes("crowd"));

// One of each way to store: in place with a bound, in a write set, and in place without one.
test.each([
  ["htm+norec", quickOrFull("40", "150")],
  ["tl2", quickOrFull("15", "40")],
  ["lock", quickOrFull("15", "40")],
])("each collection agrees with its native twin under %s", (engine, runs) =>
  passes("models", { engine, args: [runs] })(),
);

test.each(["htm+norec", "tl2"])("few operations conflict under %s", (engine) => passes("conflicts", { engine })());

describe.each(enginesOrAll("htm+tl2"))("under %s", (engine) => {
  test("two workers, across resizes and collections", passes("stress", { engine, env: { TS_ATOMIC_HEAP_MB: "8" } }));
});

test.each(["i", "`key ${i}`"])("each heap hashes %s in its own way", async (key) => {
  const code = `import { SharedSet } from "ts-atomic";
    console.log([...new SharedSet(Array.from({ length: 200 }, (_, i) => ${key}))].join());`;
  const order = async () => (await project.node(["--input-type=module", "-e", code])).stdout.trim().split(",");
  const [one, other] = [await order(), await order()];
  expect(one).toHaveLength(200);
  expect(one.toSorted()).toEqual(other.toSorted());
  expect(one).not.toEqual(other);
});

test("indexing needs no proxy, and a transaction no handle", () => {
  const code = project.read("out/collections/behaviour.js");
  for (const call of [
    "readItem(numbers",
    "writeItem(numbers",
    "readItemReference(",
    "readLength(",
    "SharedMap#own,*,*>*",
    "lend(",
    "repayAs(",
  ])
    expect(code).toContain(call);
});
