// Two copies of the packed runtime in one process.
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Project } from "./support/project.js";
import { unpackInto } from "./support/tarball.js";

const WORKER = `import { root } from "ts-atomic";
  root("count", () => {}).add(2);`;

const project = new Project(
  {
    "same/worker.js": WORKER,
    "other/worker.js": WORKER,
    "same/library.js": 'export * from "ts-atomic/abi";',
    "one-thread.js": `import { SharedCounter } from "ts-atomic";
      const refusal = await import(process.argv[2]).catch((error) => error);
      const counter = new SharedCounter();
      counter.add(1);
      console.log(counter.value, refusal.code, refusal.message);`,
    "two-threads.js": `import { once } from "node:events";
      import { Worker } from "node:worker_threads";
      import { root, SharedCounter } from "ts-atomic";
      import { mark } from "ts-atomic/abi";
      const counter = root("count", mark(() => new SharedCounter()));
      await once(new Worker(process.argv[2]), "exit").catch(({ code, message }) => console.log(code, message));
      console.log(counter.value);`,
  },
  { packed: true },
);
afterAll(() => project.remove());

for (const folder of ["same", "other"]) unpackInto(join(project.folder, folder, "node_modules/ts-atomic"));
const CORE = "node_modules/ts-atomic/dist/runtime/core.js";
const core = project.read(CORE);
const [, version] = /version:([\w$]+),\s*location:/.exec(core);
const declaration = new RegExp(`(const\\s+${version.replaceAll("$", "\\$")}=)(\\d+)`);
project.write({ [`other/${CORE}`]: core.replace(declaration, (_, start, number) => start + (+number + 1)) });

const output = async (...args) => (await project.node(args)).stdout.replaceAll(/file:\S*ts-atomic-\w+\//g, "");

test("in one thread the second refuses to load, and the first goes on", async () => {
  const printed = await output("one-thread.js", "./same/library.js");
  expect(printed).toContain(`1 INCOMPATIBLE This thread has loaded ts-atomic from ${CORE}, and is now loading it from`);
  expect(printed).toContain(`from same/${CORE}.`);
  expect(printed).toContain("npm dedupe");
});

test("in different threads, copies of one layout share the heap", async () => {
  expect(await output("two-threads.js", "./same/worker.js")).toBe("2\n");
});

test("a copy of another layout refuses to load, and leaves the heap alone", async () => {
  const printed = await output("two-threads.js", "./other/worker.js");
  expect(printed).toContain(`INCOMPATIBLE This thread is loading ts-atomic from other/${CORE}, but its heap`);
  expect(printed).toMatch(/another version, from node_modules.*npm dedupe.*\n0\n$/);
});
