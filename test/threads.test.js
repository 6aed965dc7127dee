import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { enginesOrAll } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";

let project;
beforeAll(async () => (project = await buildPrograms("threads")));
afterAll(() => project?.remove());

test.each(enginesOrAll("htm+norec"))("spawn, root and stats under %s", (engine) =>
  expectCasesToPass(project, "threads/spawn", { engine }),
);

test("configure and its environment variables", () =>
  expectCasesToPass(project, "threads/settings", { engine: "tl2", env: { TS_ATOMIC_HEAP_MB: "3" } }));

describe("bad input", () => {
  test("is refused with the cause and the fix", () =>
    expectCasesToPass(project, "threads/refusals", { env: { TS_ATOMIC_ENGINE: "" } }));

  test.each([
    ["TS_ATOMIC_ENGINE", "TL2", /TS_ATOMIC_ENGINE is "TL2", which is not an engine\. Use one of htm\+norec/],
    ["TS_ATOMIC_HEAP_MB", "64MB", /TS_ATOMIC_HEAP_MB is "64MB", which is not a heap size\. Give a number/],
    ["TS_ATOMIC_HEAP_MB", "0", /TS_ATOMIC_HEAP_MB is "0", which is not a heap size/],
    ["TS_ATOMIC_HEAP_MB", "99999", /TS_ATOMIC_HEAP_MB is "99999".*from 1 to 4000/],
  ])("%s=%s", async (name, value, message) => {
    await expect(project.run("threads/jobs", { env: { [name]: value } })).rejects.toThrow(message);
  });

  test("a main() that spawns again in each worker", async () => {
    await expect(project.run("threads/spawns-from-main")).rejects.toThrow(
      /each worker would start another.*BAD_SPAWN/s,
    );
  });
});

test("a worker that is written for browsers too can join the heap that it has", async () => {
  project.write({
    "out/joining.js": `import { once } from "node:events";
      import { isMainThread, Worker, workerData } from "node:worker_threads";
      import { joinHeap } from "ts-atomic/join";
      if (isMainThread) {
        const { pack, SharedCounter, shareHeap } = await import("ts-atomic");
        const counter = new SharedCounter();
        await once(shareHeap(new Worker(process.argv[1], { workerData: pack(counter) })), "exit");
        console.log(counter.value);
      } else joinHeap(async () => (await import("ts-atomic")).unpack(workerData).add(3));`,
  });
  expect(await project.run("joining")).toBe("3\n");
});
