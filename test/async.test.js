import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { enginesOrAll } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => (project = await buildPrograms("async", { compilerOptions: { lib: ["esnext"] } })));
afterAll(() => project?.remove());

const passes = (program, options) => () => expectCasesToPass(project, `async/${program}`, options);

test("every spelling, and every way to await", passes("syntax"));
test("nesting, and branches that outlive their attempt", passes("nesting"));
test("transactions that collide take turns", passes("contention"));
test.each(["htm+norec", "tl2", "lock"])("waiting, handlers and cancellation (%s)", (engine) =>
  passes("control", { engine })(),
);

test("a waiter keeps the process alive while a worker could wake it, and no longer", async () => {
  expect(await project.run("async/alive", { timeout: 60_000 })).toBe("1\n2\n");
});

test.each(["htm+norec", "tl2"])("a worker that never pauses starves nobody (%s)", (engine) =>
  passes("overtaken", { engine })(),
);

test.each(["htm+norec", "tl2"])("an attempt that takes the lock in hope (%s)", (engine) =>
  passes("locked", { engine })(),
);

describe.each(enginesOrAll("htm+norec", "tl2"))("under %s", (engine) => {
  const firstSeed = String(1 + 1000 * ENGINES.indexOf(engine));
  test("shared fields, collections and buffers", passes("shared", { engine, env: { TS_ATOMIC_HEAP_MB: "2" } }));
  test(
    "random transactions and plain writes have a serial order",
    passes("serial", { engine, args: [firstSeed, "30"] }),
  );
});
