import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { enginesOrAll } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";

let project;
beforeAll(async () => {
  project = await buildPrograms("waiting");
  project.write({ "out/waiting/sleep.js": readFileSync(new URL("programs/waiting/sleep.js", import.meta.url)) });
});
afterAll(() => project?.remove());

function passes(title, program, engines, env) {
  test.each(engines)(`${title}, under %s`, (engine) =>
    expectCasesToPass(project, `waiting/${program}`, { engine, env }),
  );
}

passes("retry sleeps, wakes and times out", "retry", enginesOrAll("htm+norec", "lock"));
passes("a commit races with going to sleep, step by step", "races", enginesOrAll("htm+norec", "tl2"));
passes("queues wait, no waiter starves, and a sleeper can be ended", "crowds", enginesOrAll("htm+norec"));
passes("the heap is collected during a sleep", "collection", enginesOrAll("htm+tl2"), { TS_ATOMIC_HEAP_MB: "8" });
passes("orElse", "choice", enginesOrAll("htm+norec", "lock"));
passes("handlers", "handlers", enginesOrAll("htm+norec", "tl2"));
passes("irrevocable", "irrevocable", enginesOrAll("htm+tl2", "norec"));
passes("openNested and untracked", "open", enginesOrAll("htm+norec", "tl2"));
passes("partial rollback", "partial", enginesOrAll("norec", "tl2"));

test.each(enginesOrAll("htm+norec"))(
  "output comes once, in order, and never from an abandoned branch, under %s",
  async (engine) => {
    expect((await project.run("waiting/output", { engine })).trimEnd().split("\n")).toEqual([
      ...["before the choice", "second branch", "commit handler"],
      ...["printed first", "irrevocable", "printed last"],
      ...["open child", "its commit handler", "parent"],
      "after the timeout",
    ]);
  },
);
