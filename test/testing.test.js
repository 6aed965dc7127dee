// ts-atomic/testing, from node:test and from vitest.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { enginesOrAll, quickOrFull } from "./support/extent.js";
import { CHECKOUT, Project } from "./support/project.js";

const compilerOptions = { sourceMap: true, lib: ["es2023"] };
const project = new Project({}, { compilerOptions, packed: true, link: ["typescript", "vitest"], cold: false });
const copy = (from, to) => cpSync(join(CHECKOUT, from), join(project.folder, to), { recursive: true });

const manual = readFileSync(join(CHECKOUT, "docs/testing.md"), "utf8");
const [module, failingTest, failure] = [...manual.matchAll(/^```.*\n([^]*?)^```$/gm)].map((match) => match[1]);

beforeAll(async () => {
  const config = 'import atomic from "ts-atomic/vite"; export default { plugins: [atomic()] };';
  project.write({ "src/account.ts": module, "test/account.test.ts": failingTest, "vitest.config.js": config });
  copy("test/programs/testing", "src");
  await project.build();
});
afterAll(() => project.remove());

test("the scenarios pass under node:test", async () => {
  expect(await project.run("scenarios", { nodeArgs: ["--test-reporter=tap"] })).toMatch(/# pass \d\d\n# fail 0\n/);
});

test("every engine gives the same schedules", async () => {
  const [engines, counts] = [enginesOrAll("htm+norec", "lock"), []];
  for (const engine of engines) counts.push(Number(await project.run("engines", { engine })));
  expect(counts[0]).toBeGreaterThan(5);
  expect(counts).toEqual(engines.map(() => counts[0]));
});

test.each(quickOrFull(["threads"], ["forks", "threads"]))(
  "in vitest's pool of %s, only the manual's test fails, as it shows",
  async (pool) => {
    const args = [join(CHECKOUT, "node_modules/vitest/vitest.mjs"), "run", `--pool=${pool}`, "--testTimeout=60000"];
    const { stdout, stderr } = await project.node(args, { env: { NO_COLOR: "1" } });
    expect(stdout, stderr).toMatch(/Tests +1 failed \| 2 passed/);
    expect(stderr).toContain(failure);
  },
);

test("ts-atomic itself loads none of it", () => {
  for (const file of ["index", "abi", "core", "worker"]) {
    expect(project.read(`node_modules/ts-atomic/dist/runtime/${file}.js`)).not.toMatch(/testing|scheduler/i);
  }
});
