// The `ts-atomic` command and the loader, in the set-ups that people have.
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import ts from "../support/typescript.js";
import { App, COMMAND, expectSuccess, PRINTS, SOURCES, succeeded } from "./app.js";

const LIST = "export const list: number[] = [];\nexport const add = () => list.push(1);";
const calling = (from, keyword = "atomic") => `import { add, list } from "${from}";
  try { ${keyword} { add(); throw 0; } } catch {}
  console.log(list.length);`;
const UNSAFE = 'import { rmSync } from "node:fs";\nconsole.log("ran");\natomic { rmSync("nothing"); }';
const config = (value) => JSON.stringify(value);
const OPTIONS = { target: "es2022", lib: ["es2023"], module: "nodenext", types: ["node"], skipLibCheck: true };

describe("build", () => {
  test("--watch emits a helper again when a barrel starts to lead to it, and recovers from an error", async () => {
    const app = new App();
    const watcher = app.start(COMMAND, "build", "--watch");
    await watcher.until(/Found 0 errors/);
    app.write({ "src/bad.ts": UNSAFE });
    expect(await watcher.until(/Found 1 error/)).toContain("TS90001");
    rmSync(join(app.folder, "src/bad.ts"));
    await watcher.until(/Found 0 errors/);
    app.write({ "src/barrel.ts": SOURCES["src/barrel.ts"].replace("add as", "addTwice as") });
    await watcher.until(/Found 0 errors/);
    expect(await app.run("main")).toBe(PRINTS);
  });

  test("emits CommonJS, and is incremental", async () => {
    const files = { "src/list.ts": LIST, "src/main.ts": calling("./list.js", "") };
    const app = new App(files, { packageJson: { type: "commonjs" }, compilerOptions: { incremental: true } });
    expect(await app.command("build")).toEqual(succeeded(""));
    app.write({ "src/main.ts": calling("./list.js") });
    expect(await app.command("build", "-p", app.folder)).toEqual(succeeded(""));
    expect(await app.run("main")).toBe("0\n");
  });

  test.each([{ module: "node16" }, { module: "commonjs", moduleResolution: "node10" }])(
    "finds the package's types from CommonJS, with %j",
    async (options) => {
      const compilerOptions = { ...options, skipLibCheck: false };
      const files = { ...SOURCES, "src/unused.ts": 'export { explore } from "ts-atomic/testing";' };
      const app = new App(files, { packageJson: { type: "commonjs" }, compilerOptions });
      expect(await app.command("build")).toEqual(succeeded(""));
      expect(await app.run("main")).toBe(PRINTS);
    },
  );

  test("follows references, and check does so without writing", async () => {
    const plugins = [{ transform: "ts-atomic/transformer", transformProgram: true, instrumentExports: true }];
    const app = new App({
      "tsconfig.json": config({ files: [], references: [{ path: "app" }] }),
      "lib/tsconfig.json": config({ compilerOptions: { ...OPTIONS, composite: true, plugins } }),
      "lib/list.ts": LIST,
      "app/tsconfig.json": config({ compilerOptions: OPTIONS, references: [{ path: "../lib" }] }),
      "app/main.ts": calling("../lib/list.js"),
    });
    expect(await app.command("check")).toEqual(succeeded(""));
    expect(readdirSync(join(app.folder, "lib"))).toEqual(["list.ts", "tsconfig.json"]);
    expect(await app.command("build")).toEqual(succeeded(""));
    expect(await app.node(["app/main.js"])).toEqual(succeeded("0\n"));
    app.write({ "app/bad.ts": UNSAFE });
    expect(await app.command("check")).toMatchObject({ status: 1, stdout: expect.stringContaining("TS90001") });
  });
});

test("explain lists one file's barriers", async () => {
  const { status, stdout } = await new App().command("explain", "src/notes.ts");
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^src\/notes\.ts:5:3: kept: write .*\n.*0 of 1 barriers/),
  ]);
});

test.each([["build"], ["check"], ["run", "src/main.ts"], ["explain", "src/main.ts"]])(
  "%s suggests the option that was meant",
  async (...args) => {
    const { status, stdout, stderr } = await new App(SOURCES, { plugin: { elid: false } }).command(...args);
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('Did you mean "elide"?')]);
  },
);

describe("init", () => {
  const pluginsOf = (app, path = "tsconfig.json") =>
    ts.parseConfigFileTextToJson(path, app.read(path)).config.compilerOptions.plugins.map(({ name }) => name);

  test.each([
    ["nothing", ""],
    ["only a comment", "// none"],
    ["an empty object", "{}"],
    ["a comment after the brace", '{ /* a\n b */ "include": ["src"] // c\n}'],
    ["no options", '{\n  "compilerOptions": {\n    // none\n  }\n}'],
    ["an empty list", '{"compilerOptions":{"plugins":[]}}'],
    ["the entry for tspc alone", '{"compilerOptions":{"plugins":[{"transform":"ts-atomic/transformer"}]}}'],
  ])("amends a config with %s, once", async (_, text) => {
    const app = new App({ "tsconfig.json": text });
    await expectSuccess(app.command("init"));
    const amended = app.read("tsconfig.json");
    expect(pluginsOf(app)).toEqual(["ts-atomic/editor"]);
    for (const comment of text.match(/\/\/.*|\/\*[^]*?\*\//g) ?? []) expect(amended).toContain(comment);
    expect(await expectSuccess(app.command("init"))).toContain("already has");
    expect(app.read("tsconfig.json")).toBe(amended);
  });

  test("keeps inherited plugins, and amends the configs that a solution lists", async () => {
    const solution = config({ files: [], references: [{ path: "./tsconfig.app.json" }] });
    const app = new App(
      {
        ...SOURCES,
        "tsconfig.json": solution,
        "base.json": config({ compilerOptions: { plugins: [{ name: "other" }] } }),
        "tsconfig.app.json": config({ extends: "./base.json", include: ["src"] }),
      },
      { packageJson: { scripts: { build: "tsc -b && vite build" }, devDependencies: { vite: "*" } } },
    );
    expect(await expectSuccess(app.command("init"))).toMatch(/script "build".*"ts-atomic\/vite"/s);
    expect(pluginsOf(app, "tsconfig.app.json")).toEqual(["ts-atomic/editor", "other"]);
    expect(app.read("tsconfig.json")).toBe(solution);
  });

  test("leaves a broken config as it is", async () => {
    const text = '{\n  "compilerOptions": { "strict" true }\n}';
    const app = new App({ ...SOURCES, "tsconfig.json": text });
    expect(await app.command("init")).toMatchObject({ status: 1, stderr: expect.stringContaining("line 2") });
    expect(app.read("tsconfig.json")).toBe(text);
  });

  test("does not change the meaning of JavaScript that is there", async () => {
    const app = new App({ "tools/old.js": "module.exports = 1;", "package.json": "{}" });
    rmSync(join(app.folder, "tsconfig.json"));
    await expectSuccess(app.command("init"));
    expect([app.read("package.json"), pluginsOf(app)]).toEqual(["{}", ["ts-atomic/editor"]]);
  });
});

describe("run", () => {
  test("passes on arguments, the exit code and signals, and shows TypeScript lines", async () => {
    const app = new App({
      "src/main.ts": `type Unused = 1;
        const [mode, ...rest] = process.argv.slice(2);
        if (mode === "throw") atomic { throw new Error("here"); }
        if (mode === "wait") setInterval(() => {}, 1000);
        console.log(rest);
        process.exitCode = 7;`,
    });
    expect(await app.command("run", "src/main.ts", "x", "--help", "-p")).toMatchObject({
      status: 7,
      stdout: "[ '--help', '-p' ]\n",
    });
    expect((await app.command("run", "src/main.ts", "throw")).stderr).toContain("src/main.ts:3:46");
    const waiting = app.start(COMMAND, "run", "src/main.ts", "wait");
    await waiting.until(/\[]/);
    expect(await waiting.stop()).toBe(143);
  });

  test("reports the errors of imported files before anything runs, and not those of others", async () => {
    const app = new App({ "src/bad.ts": UNSAFE, "src/a.ts": 'import "./bad.js";', "src/b.ts": "console.log(1);" });
    expect(await app.command("run", "src/a.ts")).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^src\/bad\.ts:3:10 - error TS90001.*~~~\n$/s),
    });
    expect(await app.command("run", "src/b.ts")).toEqual(succeeded("1\n"));
  });
});

describe("the loader", () => {
  test("needs no config and no package.json, and compiles once for all workers", async () => {
    const app = new App();
    for (const name of ["tsconfig.json", "package.json"]) rmSync(join(app.folder, name));
    expect(await app.register("src/main.ts")).toEqual(succeeded(PRINTS));
    expect(readdirSync(join(app.folder, "node_modules/.cache/ts-atomic"))).toHaveLength(1);
  });

  test("runs CommonJS", async () => {
    const app = new App(SOURCES, { packageJson: { type: "commonjs" } });
    expect(await app.register("src/main.ts")).toEqual(succeeded(PRINTS));
  });

  test("serves a worker that the program starts, by NODE_OPTIONS too", async () => {
    const app = new App({
      "src/list.ts": LIST,
      "src/worker.ts": calling("./list"),
      "src/main.ts": `import { Worker } from "node:worker_threads";
        new Worker(new URL("./worker.ts", import.meta.url));`,
    });
    const env = { NODE_OPTIONS: "--import ts-atomic/register" };
    expect(await app.node(["src/main.ts"], { env })).toEqual(succeeded("0\n"));
  });

  test("compiles JavaScript sources, and decorators for a late target", async () => {
    const files = {
      "src/list.js": LIST.replace(": number[]", ""),
      "src/main.ts": `${calling("./list.js")}\n@((_: unknown) => console.log("decorated")) class A {}`,
    };
    const app = new App(files, { compilerOptions: { allowJs: true, target: "esnext", lib: undefined } });
    expect(await app.register("src/main.ts")).toEqual(succeeded("0\ndecorated\n"));
  });

  test("refuses a late file that would change a module in use, until the config includes it", async () => {
    const app = new App({
      "src/list.ts": LIST,
      "src/main.ts": 'import "./list.js";\nawait import(process.argv[2]);',
      "extra/harmless.ts": "atomic { console.log('fine'); }",
      "extra/late.ts": calling("../src/list.js"),
    });
    expect(await app.register("src/main.ts", "../extra/harmless.js")).toEqual(succeeded("fine\n"));
    expect(await app.register("src/main.ts", "../extra/late.js")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/extra.late\.ts is not part of the project.*src.list\.ts.*"include"/),
    });
    app.write({ "tsconfig.json": config({ compilerOptions: OPTIONS }) });
    expect(await app.register("src/main.ts", "../extra/late.js")).toEqual(succeeded("0\n"));
  });

  test("under node --watch, starts again once an error is mended", async () => {
    const app = new App({ "src/main.ts": UNSAFE });
    const watcher = app.start("--watch", "--import", "ts-atomic/register", "src/main.ts");
    await watcher.until(/TS90001.*Failed running/s);
    app.write({ "src/main.ts": 'console.log("mended");' });
    await watcher.until(/mended/);
  });

  test("goes on when its cache is damaged or cannot be written", async () => {
    const app = new App({ "src/list.ts": LIST, "src/main.ts": calling("./list.js") });
    const cache = join(app.folder, "node_modules/.cache/ts-atomic");
    await expectSuccess(app.register("src/main.ts"));
    for (const name of readdirSync(cache)) writeFileSync(join(cache, name), '{"stamps":');
    expect(await app.register("src/main.ts")).toEqual(succeeded("0\n"));
    rmSync(cache, { recursive: true });
    writeFileSync(cache, "");
    expect(await app.register("src/main.ts")).toEqual(succeeded("0\n"));
    expect(existsSync(join(app.folder, "out"))).toBe(false);
  });
});
