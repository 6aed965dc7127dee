import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => (project = await buildPrograms("reclamation", { link: ["piscina"] })));
afterAll(() => project?.remove());

const passes =
  (program, engine, { megabytes = 1, args } = {}) =>
  () =>
    expectCasesToPass(project, `reclamation/${program}`, {
      engine,
      args,
      env: { TS_ATOMIC_HEAP_MB: String(megabytes) },
    });

const churns = (engine, megabytes, garbage, level, ...ways) =>
  passes("churn", engine, { megabytes, args: [String(garbage), String(level), ...ways] });

describe.each(ENGINES)("under %s", (engine) => {
  test("what is kept and what is reclaimed", passes("lifetimes", engine));
  test("two workers churn a hundred heaps", churns(engine, 1, 100, 1, "inside"));
});

// Under `lock`, nothing can happen during another thread's attempt.
describe.each(ENGINES.filter((engine) => engine !== "lock"))("under %s", (engine) => {
  test("a collection at each point of an open attempt", passes("schedules", engine));
});

test.each(["htm+norec", "tl2"])("dispose and using under %s", (engine) => passes("disposal", engine)());

// The soak has these under every engine, and for longer.
test("two workers churn a hundred heaps, and dispose", churns("htm+tl2", 1, 100, 1, "disposed"));
test("two workers churn a hundred heaps, and lose their handles", churns("htm+norec", 1, 100, 1, "escaping"));
test("a large heap stays level", churns("htm+norec", 1024, 400, 24, "inside"));
test("a large heap stays level while handles are lost", churns("htm+norec", 1024, 1200, 400, "escaping"));
test("threads that sleep, spin, idle or have ended", passes("bystanders"));
test("parcels, plain workers and piscina", passes("workers"));

test("a worker that inherits no heap has no roots, unless it is told to", async () => {
  const run = (env) => project.run("reclamation/stray-pool", { env });
  await expect(run({})).rejects.toThrow(/had not loaded ts-atomic.*import "ts-atomic".*TS_ATOMIC_OWN_HEAP=1/s);
  expect(await run({ TS_ATOMIC_OWN_HEAP: "1" })).toBe("1\n");
});
