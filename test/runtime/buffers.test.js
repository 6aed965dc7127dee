// An engine is chosen once for a process, so each script runs in a process of its own and reports on its cases.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";

const ENGINES = ["htm+norec", "htm+tl2", "norec", "tl2", "lock"];

async function run(script, engine) {
  const path = fileURLToPath(new URL(`buffers/${script}.js`, import.meta.url));
  const env = { ...process.env, TS_ATOMIC_ENGINE: engine };
  const { stdout } = await promisify(execFile)(process.execPath, [path], { env, timeout: 90_000 });
  const { passed, failed } = JSON.parse(stdout);
  expect(failed).toEqual({});
  expect(passed).toBeGreaterThan(0);
}

describe.each(ENGINES)("shared buffers under %s", (engine) => {
  test("agree with plain typed arrays, through nesting and rollback", () => run("model", engine));
  test("keep JavaScript's rules at the edges, and scale", () => run("edges", engine));
  test("are isolated from another thread", () => run("schedules", engine));
});

test("a thread that is stopped while it starves for the lock holds nobody up", () => run("stopping", "lock"));
