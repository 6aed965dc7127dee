// The tarball, as a user gets it: installed by npm in an empty project outside the checkout.
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CHECKOUT, execute, Project } from "./support/project.js";

const manifest = JSON.parse(readFileSync(join(CHECKOUT, "package.json"), "utf8"));
const lock = JSON.parse(readFileSync(join(CHECKOUT, "package-lock.json"), "utf8"));

const FILES = {
  "src/counter.ts": `import { shared } from "ts-atomic";

    @shared
    export class Counter {
      value = 0;
    }

    export function count(counter: Counter, times: number): void {
      for (let i = 0; i < times; i++) atomic { counter.value++; }
    }`,
  "src/main.ts": `import { spawn, stats } from "ts-atomic";
    import { count, Counter } from "./counter.js";

    const counter = new Counter();
    await Promise.all([spawn(count, counter, 50_000), spawn(count, counter, 50_000)]);
    console.log(JSON.stringify({ value: counter.value, ...stats() }));`,
};

async function npm(cwd, ...args) {
  const { status, stdout, stderr } = await execute("npm", args, { cwd, timeout: 200_000 });
  if (status !== 0) throw new Error(`npm ${args.join(" ")} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** Packs a copy without scripts, since `prepack` would rebuild dist/ under the other tests. */
async function pack(folder) {
  const copy = join(folder, "copy");
  mkdirSync(copy);
  for (const path of [...manifest.files, "README.md", "LICENSE"]) {
    if (existsSync(join(CHECKOUT, path))) cpSync(join(CHECKOUT, path), join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const [tarball] = JSON.parse(await npm(copy, "pack", "--json", "--pack-destination", folder));
  rmSync(copy, { recursive: true });
  return tarball;
}

let project, tarball;

beforeAll(async () => {
  const packageJson = { scripts: { build: "tspc" } };
  project = new Project(FILES, { packageJson, compilerOptions: { skipLibCheck: false }, installed: true });
  tarball = await pack(project.folder);
  const tools = ["typescript", "ts-patch", "@types/node"].map(
    (name) => `${name}@${lock.packages[`node_modules/${name}`].version}`,
  );
  await npm(
    project.folder,
    "install",
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
    `./${tarball.filename}`,
    ...tools,
  );
  await npm(project.folder, "run", "build");
});
afterAll(() => project?.remove());

test("the tarball has every file that the manifest names, and no sources or tests", () => {
  const packed = tarball.files.map(({ path }) => `./${path}`);
  const pathsIn = (to) => (typeof to === "string" ? to : Object.values(to).flatMap(pathsIn));
  const named = pathsIn(manifest.exports);
  expect(packed).toEqual(expect.arrayContaining([...named, manifest.types, "./LICENSE"]));
  expect(packed.filter((path) => /^\.\/(runtime|transformer|test|build)\//.test(path))).toEqual([]);
});

test("a program built against it runs on two workers, on the fast path", async () => {
  const { value, engine, commits } = JSON.parse(await project.run("main", { env: { TS_ATOMIC_ENGINE: "" } }));
  expect([value, engine, commits.htm + commits.stm + commits.serial]).toEqual([100_000, "htm+norec", 100_000]);
  expect(commits.htm).toBeGreaterThan(0);
});

test("running it needs neither the compiler nor any other package", async () => {
  const deployed = new Project({}, { installed: true });
  for (const path of ["out", "node_modules/ts-atomic/package.json", "node_modules/ts-atomic/dist/runtime"]) {
    cpSync(join(project.folder, path), join(deployed.folder, path), { recursive: true });
  }
  const output = await deployed.run("main").finally(() => deployed.remove());
  expect(JSON.parse(output).value).toBe(100_000);
});
