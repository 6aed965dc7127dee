import { afterAll, beforeAll, expect, test } from "vitest";
import { enginesOrAll, quickOrFull } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";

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

const HEAPS = quickOrFull(25, 100);

test.each(enginesOrAll("htm+norec", "lock"))("what is kept and what is reclaimed under %s", (engine) =>
  passes("lifetimes", engine)(),
);
test.each(enginesOrAll("norec", "lock"))(`two workers churn ${HEAPS} heaps under %s`, (engine) =>
  churns(engine, 1, HEAPS, 1, "inside")(),
);

// Under `lock`, nothing can happen during another thread's attempt.
test.each(enginesOrAll("htm+norec", "tl2").filter((engine) => engine !== "lock"))(
  "a collection at each point of an open attempt under %s",
  (engine) => passes("schedules", engine)(),
);

test.each(quickOrFull(["tl2"], ["htm+norec", "tl2"]))("dispose and using under %s", (engine) =>
  passes("disposal", engine)(),
);

// The soak has these under every engine, and for longer.
test(`two workers churn ${HEAPS} heaps, and dispose`, churns("htm+tl2", 1, HEAPS, 1, "disposed"));
test(`two workers churn ${HEAPS} heaps, and lose their handles`, churns("htm+norec", 1, HEAPS, 1, "escaping"));
test("a large heap stays level", churns("htm+norec", 1024, quickOrFull(100, 400), 24, "inside"));
test(
  "a large heap stays level while handles are lost",
  churns("htm+norec", 1024, quickOrFull(600, 1200), 400, "escaping"),
);
test("threads that sleep, spin, idle or have ended", passes("bystanders"));
test("parcels, plain workers and piscina", passes("workers"));

test("a worker that inherits no heap has no roots, unless it is told to", async () => {
  const run = (env) => project.run("reclamation/stray-pool", { env });
  await expect(run({})).rejects.toThrow(/had not loaded ts-atomic.*import "ts-atomic".*TS_ATOMIC_OWN_HEAP=1/s);
  expect(await run({ TS_ATOMIC_OWN_HEAP: "1" })).toBe("1\n");
});
