import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => {
  project = await buildPrograms("waiting");
  project.write({ "out/waiting/sleep.js": readFileSync(new URL("programs/waiting/sleep.js", import.meta.url)) });
});
afterAll(() => project?.remove());

describe.each(ENGINES)("under %s", (engine) => {
  const passes = (program, env) => () => expectCasesToPass(project, `waiting/${program}`, { engine, env });

  test("retry sleeps, wakes and times out", passes("retry"));
  test("a commit races with going to sleep, step by step", passes("races"));
  test("queues wait, no waiter starves, and a sleeper can be ended", passes("crowds"));
  test("the heap is collected during a sleep", passes("collection", { TS_ATOMIC_HEAP_MB: "8" }));
  test("orElse", passes("choice"));
  test("handlers", passes("handlers"));
  test("irrevocable", passes("irrevocable"));
  test("openNested and untracked", passes("open"));
  test("partial rollback", passes("partial"));

  test("output comes once, in order, and never from an abandoned branch", async () => {
    expect((await project.run("waiting/output", { engine })).trimEnd().split("\n")).toEqual([
      ...["before the choice", "second branch", "commit handler"],
      ...["printed first", "irrevocable", "printed last"],
      ...["open child", "its commit handler", "parent"],
      "after the timeout",
    ]);
  });
});
