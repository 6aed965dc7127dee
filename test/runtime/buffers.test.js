// An engine is chosen once for a process, so each script runs in a process of its own and reports on its cases.
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { enginesOrAll } from "../support/extent.js";
import { execute } from "../support/project.js";

async function run(script, engine) {
  const path = fileURLToPath(new URL(`buffers/${script}.js`, import.meta.url));
  const { status, stdout, stderr } = await execute(process.execPath, [path], { env: { TS_ATOMIC_ENGINE: engine } });
  expect(status, stderr).toBe(0);
  const { passed, failed } = JSON.parse(stdout);
  expect(failed).toEqual({});
  expect(passed).toBeGreaterThan(0);
}

test.each(enginesOrAll("htm+norec", "lock"))(
  "shared buffers agree with plain typed arrays, through nesting and rollback, under %s",
  (engine) => run("model", engine),
);

test.each(enginesOrAll("htm+norec"))("they keep JavaScript's rules at the edges, and scale, under %s", (engine) =>
  run("edges", engine),
);

test.each(enginesOrAll("htm+norec", "tl2"))("they are isolated from another thread under %s", (engine) =>
  run("schedules", engine),
);

test("a thread that is stopped while it starves for the lock holds nobody up", () => run("stopping", "lock"));
