// The modes of `tspc` that keep earlier output. After each change, what they leave must be what a fresh build writes.
import { appendFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Project } from "../support/project.js";
import { Toolchain, VERSIONS } from "./toolchains.js";

const OPTIONS = { types: [], lib: ["es2022"] };
const HOST = "declare const console: { log(...all: unknown[]): void }, setTimeout: (f: object) => void;";

const main = (keyword, from = "./barrel.js") => `import { helper, state } from "${from}";
try {
  ${keyword} { helper(); throw "undo"; }
} catch (thrown) { console.log(thrown, state.count); }`;

const helpers = (extra = "") => `export const state = { count: 0 };
export function a() { state.count++; }
export function b() { state.count++; ${extra} }`;

const barrel = (name) => `export { ${name} as helper, state } from "./helpers.js";`;

const FILES = {
  "src/host.d.ts": HOST,
  "src/helpers.ts": helpers(),
  "src/barrel.ts": barrel("a"),
  "src/main.ts": main(""),
  "src/bystander.ts": "export const idle = 1;",
  "src/kind.d.ts": "export type Kind = number;",
  "src/alias.ts": 'export type { Kind } from "./kind.js";',
  "src/cell.ts": `import { shared } from "ts-atomic";
    import type { Kind } from "./alias.js";
    @shared export class Cell { value!: Kind; }`,
};

/** Each change, and what the program then prints, or the error that the build reports. */
const CHANGES = [
  ["a transaction starts to call a helper", { "src/main.ts": main("atomic") }, "undo 0\n"],
  ["a re-export leads to another helper", { "src/barrel.ts": barrel("b") }, "undo 0\n"],
  [
    "a declaration file changes the type of a shared field",
    { "src/kind.d.ts": "export type Kind = string;" },
    "undo 0\n",
  ],
  ["the helper becomes unsafe", { "src/helpers.ts": helpers("setTimeout(() => {});") }, /helpers\.ts.*TS90001/],
  ["the re-export leads away from it", { "src/barrel.ts": barrel("a") }, "undo 0\n"],
  ["the transaction goes", { "src/main.ts": main("") }, "undo 1\n"],
];

function outputOf(project, folder = "out") {
  const names = readdirSync(join(project.folder, folder)).filter((name) => /\.(js|d\.ts)$/.test(name));
  return Object.fromEntries(names.map((name) => [name, project.read(`${folder}/${name}`)]));
}

describe.each(Object.entries(VERSIONS))("on TypeScript %s", (_, version) => {
  const tools = new Toolchain();
  beforeAll(() => tools.install(version));
  afterAll(() => tools.remove());

  function create(files, { compilerOptions, ...options } = {}) {
    const project = new Project(files, {
      packed: true,
      compilerOptions: { ...OPTIONS, ...compilerOptions },
      ...options,
    });
    onTestFinished(() => project.remove());
    return project;
  }

  function watch(project, ...args) {
    const watcher = tools.watch(project, ...args);
    onTestFinished(() => watcher.stop());
    return watcher;
  }

  /** What a build from nothing writes after so many of the changes. */
  const fresh = [];
  async function freshOutput(count) {
    if (fresh[count]) return fresh[count];
    const project = create(Object.assign({}, FILES, ...CHANGES.slice(0, count).map(([, files]) => files)));
    await tools.tspc(project);
    return (fresh[count] = outputOf(project));
  }

  async function followChanges(project, rebuild) {
    await rebuild();
    const writtenAt = () => statSync(join(project.folder, "out/bystander.js")).mtimeMs;
    const first = writtenAt();
    for (const [index, [change, files, expected]] of CHANGES.entries()) {
      project.write(files);
      const report = await rebuild();
      if (expected instanceof RegExp) expect(report, change).toMatch(expected);
      else expect([report.match(/.*error TS.*/g), await project.run("main")], change).toEqual([null, expected]);
      expect(outputOf(project), change).toEqual(await freshOutput(index + 1));
    }
    expect(writtenAt()).toBe(first);
  }

  test("--incremental keeps up, and leaves other files alone", async () => {
    const project = create(FILES);
    await followChanges(project, async () => (await tools.tspc(project, "--incremental")).stdout);
  }, 300_000);

  test("--watch keeps up, and leaves other files alone", async () => {
    const project = create(FILES);
    await followChanges(project, watch(project).next);
  }, 300_000);

  test("--watch notices a file with a block come and go", async () => {
    const project = create(FILES);
    const { next } = watch(project);
    await next();
    const plain = project.read("out/helpers.js");
    project.write({ "src/extra.ts": main("atomic") });
    await next();
    expect(await project.run("extra")).toBe("undo 0\n");
    rmSync(join(project.folder, "src/extra.ts"));
    // TypeScript may miss the file before it has read the folder again.
    while (!(await next()).includes("Found 0 errors"));
    expect(project.read("out/helpers.js")).toBe(plain);
  });

  describe("--incremental emits again", () => {
    const files = { ...FILES, "src/main.ts": main("atomic") };
    const compilerOptions = { incremental: true };

    test("what plain tsc has written", async () => {
      const project = await tools.build(create(files, { compilerOptions }));
      const expected = outputOf(project);
      await tools.tsc(project);
      expect(outputOf(project)).not.toEqual(expected);
      expect(outputOf(await tools.build(project))).toEqual(expected);
    });

    test("for another build of ts-atomic, and not without cause", async () => {
      const project = await tools.build(create(files, { compilerOptions }));
      const emitted = async () => (await tools.tspc(project, "--listEmittedFiles")).stdout.match(/\w+\.js$/gm);
      await emitted();
      expect(await emitted()).toBeNull();
      const compiler = join(project.folder, "node_modules/ts-atomic/dist/transformer");
      for (const name of readdirSync(compiler)) if (name.endsWith(".js")) appendFileSync(join(compiler, name), "\n");
      expect(await emitted()).toEqual(expect.arrayContaining(["helpers.js", "main.js"]));
    });

    test("what --noEmit has only checked", async () => {
      const project = await tools.build(create(FILES, { compilerOptions }));
      project.write(files);
      await tools.build(project, "--noEmit");
      expect(await (await tools.build(project)).run("main")).toBe("undo 0\n");
    });
  });

  test.each(
    [["--noEmit"], ["--noEmit", "--incremental"], ["--noEmitOnError"], ["--noEmitOnError", "--incremental"]].map(
      (args) => [args],
    ),
  )("%j reports our errors, twice over, and writes no code", async (args) => {
    const project = create({
      ...FILES,
      "src/main.ts": main("atomic"),
      "src/barrel.ts": barrel("b"),
      "src/helpers.ts": helpers("setTimeout(a);"),
    });
    for (let round = 0; round < 2; round++) {
      const { status, stdout } = await tools.tspc(project, ...args);
      expect([status > 0, stdout.match(/error TS\d+/g)]).toEqual([true, ["error TS90001"]]);
    }
    expect(readdirSync(project.folder, { recursive: true }).filter((path) => /^out.*\.js$/.test(path))).toEqual([]);
  });

  describe("with a referenced project,", () => {
    const config = (name, plugin, more) =>
      JSON.stringify({
        compilerOptions: {
          ...OPTIONS,
          module: "nodenext",
          target: "es2022",
          composite: true,
          declarationMap: true,
          rootDir: ".",
          outDir: `../out/${name}`,
          plugins: [{ transform: "ts-atomic/transformer", transformProgram: true, ...plugin }],
        },
        ...more,
      });
    const files = {
      "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "app" }] }),
      "lib/tsconfig.json": config("lib"),
      "lib/host.d.ts": HOST,
      "lib/helpers.ts": helpers(),
      "lib/barrel.ts": barrel("b"),
      "app/tsconfig.json": config("app", {}, { references: [{ path: "../lib" }] }),
      "app/host.d.ts": HOST,
      "app/main.ts": main("atomic", "../lib/barrel.js"),
    };

    async function followLibrary(project, rebuild) {
      expect(await rebuild()).toMatch(/main\.ts.*TS90001[^]*"instrumentExports"/);
      project.write({ "lib/tsconfig.json": config("lib", { instrumentExports: true }) });
      expect(await rebuild()).not.toContain("error TS");
      expect(await project.run("app/main")).toBe("undo 0\n");
      // Its declarations stay the same, but for their mark.
      project.write({ "lib/helpers.ts": helpers("setTimeout(() => {});") });
      expect(await rebuild()).toMatch(/main\.ts.*TS90001[^]*-> setTimeout/);
      project.write({ "lib/helpers.ts": helpers("state.count++;") });
      expect(await rebuild()).not.toContain("error TS");
      expect(await project.run("app/main")).toBe("undo 0\n");
    }

    test("-b keeps up with what its helper allows", async () => {
      const project = create(files);
      await followLibrary(project, async () => (await tools.tspc(project, "-b")).stdout);
    });

    test("-b --watch does too", async () => {
      const project = create(files);
      await followLibrary(project, watch(project, "-b").next);
    });
  });
});
