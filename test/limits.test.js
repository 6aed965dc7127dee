import { afterAll, beforeAll, expect, test } from "vitest";
import { runCapped } from "./support/caps.js";
import { enginesOrAll } from "./support/extent.js";
import { buildWithLayout, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => (project = await buildWithLayout("limits")));
afterAll(() => project?.remove());

test("past each limit, under a cap on memory and time", async () => {
  const caps = { oldSpaceMegabytes: 64, heapMegabytes: 8, timeout: 60_000 };
  const { status, stdout, stderr } = await runCapped(project, "limits/beyond", caps);
  expect(stdout + stderr).toMatch(/\nAll cases passed\n$/);
  expect(status).toBe(0);
});

test.each(enginesOrAll("htm+norec", "tl2"))("the ends of the clock and the counters under %s", (engine) =>
  expectCasesToPass(project, "limits/counters", { engine, args: engine === ENGINES[0] ? ["threads"] : [] }),
);
