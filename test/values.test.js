import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { errorsByFile } from "./effects/diagnostics.js";
import { quickOrFull } from "./support/extent.js";
import { expectCasesToPass } from "./support/programs.js";
import { CHECKOUT, Project } from "./support/project.js";

const read = (path) => readFileSync(join(CHECKOUT, "test", path), "utf8");
const [shapes, changes] = [read("programs/values/shapes.ts"), read("values/changes.ts")];

let project, errors;
beforeAll(async () => {
  project = new Project({
    "src/changes.ts": changes,
    // The same path in a package of the same name makes this the same class.
    "src/rebuilt/package.json": JSON.stringify({ name: "app", type: "module" }),
    "src/rebuilt/src/values/shapes.ts": shapes.replace("note?: string;", "note?: string; added = 0;"),
    "src/values/ordinary-shapes.ts": shapes.replaceAll("@shared\n", ""),
  });
  const copy = (from, to) =>
    cpSync(join(CHECKOUT, "test/programs", from), join(project.folder, to, from), { recursive: true });
  copy("values", "src");
  copy("support", "src");
  copy("support/rival.js", "out");
  errors = errorsByFile(await project.compile());
});
afterAll(() => project?.remove());

test("changing plain data in place is a compile error, and nothing else is", () => {
  const expected = changes.split("\n").flatMap((text, index) => {
    const [, code, part] = /\/\/ (TS\d+) (.*)/.exec(text) ?? [];
    return code ? { file: "src/changes.ts", line: index + 1, code, message: expect.stringContaining(part) } : [];
  });
  expect(errors()).toEqual(expected);
});

// Values reach an engine only as addresses, so one that writes in place and one that buffers will do.
describe.each(quickOrFull(["htm+norec"], ["htm+norec", "tl2"]))("under %s", (engine) => {
  test("strings, bigints and plain data", () => expectCasesToPass(project, "values/data", { engine }));
  test("values outlast collections", () =>
    expectCasesToPass(project, "values/recycling", { engine, env: { TS_ATOMIC_HEAP_MB: "1" } }));
  test("a shared class is an ordinary class", () => expectCasesToPass(project, "values/classes", { engine }));
});

test.each([
  ["runs once, while other threads wait", "return", /^1 1\n$/],
  ["that throws is run by the next thread", "throw", /^2 2\n$/],
  ["whose thread ends is run by the next thread", "exit", /^2 2\n$/],
  ["that hangs is named", "stall", /^Thread \d+ has been in the initialiser of Slow\.run .* 1\n$/],
])("a static initialiser %s", async (_, outcome, printed) => {
  expect(await project.run("values/statics", { args: [outcome], timeout: 60_000 })).toMatch(printed);
});

test("two threads that disagree on a layout get an error that says so", async () => {
  expect(await project.run("values/layouts", { args: ["../rebuilt/src/values/shapes.js"] })).toMatch(
    /^LAYOUT_MISMATCH The shared class \S+:Shape has different fields in \S+\/rebuilt\/\S+ than in \S+\/out\/values\/shapes\.js/,
  );
});
