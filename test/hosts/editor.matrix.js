// The editor plugin on each TypeScript, and in the servers and projects that are out of the ordinary.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { execute } from "../support/project.js";
import { edited, Server } from "../support/tsserver.js";
import { countOf, NEXT_LINE, POSITIONS } from "./blocks.js";
import { describeEditor, editorProject, ENTRY, problems } from "./editor.js";
import { Toolchain, VERSIONS } from "./toolchains.js";

describe.each([
  ["TypeScript 5.9", VERSIONS[5.9], false],
  ["TypeScript 6, after `ts-patch install`", VERSIONS[6], true],
])("with the workspace's own %s", (_, version, isPatched) => {
  const tools = new Toolchain();
  beforeAll(async () => {
    await tools.install(version);
    const command = [tools.path("ts-patch/bin/ts-patch.js"), "install"];
    if (isPatched) expect((await execute(process.execPath, command, { cwd: tools.folder })).status).toBe(0);
  });
  afterAll(() => tools.remove());

  describeEditor((project) => {
    const typescript = join(project.folder, "node_modules/typescript");
    cpSync(tools.path("typescript"), typescript, { recursive: true });
    return new Server(project, { typescript });
  });
});

function serve(project, args) {
  const server = new Server(project, { args });
  onTestFinished(() => server.stop().then(() => project.remove()));
  return server;
}

const UNSAFE = "export function f() { atomic { setTimeout(() => {}); } }\n";

describe("VS Code's syntax server, which loads no plugin of a project,", () => {
  async function format(text, formatOptions) {
    const server = serve(editorProject({ "src/a.ts": text }), ["--serverMode", "partialSemantic"]);
    await server.open("src/a.ts");
    await server.request("configure", { formatOptions });
    const whole = { line: 1, offset: 1, endLine: countOf(text, "\n") + 1, endOffset: 1 };
    return edited(text, await server.request("format", { file: server.path("src/a.ts"), ...whole }));
  }

  test.each([POSITIONS, NEXT_LINE])("changes only spaces as it formats (%#)", async (text) => {
    expect((await format(text, {})).replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
  });

  test("can be told to put a semicolon after a keyword, which is then an error", async () => {
    const text = await format('import { atomic } from "ts-atomic";\natomic\n{\n}\n', { semicolons: "insert" });
    const project = editorProject({ "src/a.ts": text });
    onTestFinished(() => project.remove());
    expect((await project.compile()).stdout).toMatch(/^src\/a\.ts\(2,1\): error TS90006: A semicolon/);
  });
});

test("files that are not open may be in UTF-16, behind `paths`, under a tsconfig.json that extends another", async () => {
  const compilerOptions = { module: "nodenext", types: [], paths: { "@/*": ["../src/*"] }, plugins: [ENTRY] };
  const server = serve(
    editorProject({
      "my config/base.json": `\ufeff// Größe\r\n${JSON.stringify({ compilerOptions })}`,
      "tsconfig.json": '{ "extends": "./my config/base.json", "include": ["src"], }',
      "src/größe.ts": Buffer.from(`\ufeff${POSITIONS}export const slow = () => setTimeout(fail);`, "utf16le"),
      "src/a.ts": 'import { größe, slow } from "@/größe.js";\natomic { größe.zähle(true).length; slow(); }',
    }),
  );
  await server.open("src/a.ts");
  expect(problems(await server.diagnostics("src/a.ts")).map(([code]) => code)).toEqual([90001]);
});

test("a project without the plugin, which shares a file, does not get its labels", async () => {
  const config = (plugins) => JSON.stringify({ compilerOptions: { types: [], plugins }, include: [".", "../src"] });
  const project = editorProject({
    "tsconfig.json": '{ "files": [] }',
    "src/common.ts": UNSAFE,
    "with/tsconfig.json": config([ENTRY]),
    "with/a.ts": "",
    "without/tsconfig.json": config([]),
    "without/a.ts": "",
  });
  const server = serve(project);
  const codes = async (name, command) => {
    const args = { file: server.path("src/common.ts"), projectFileName: server.path(`${name}/tsconfig.json`) };
    return (await server.request(command, args)).map(({ code }) => code);
  };
  await server.open("with/a.ts");
  await server.open("without/a.ts");
  expect(await codes("without", "syntacticDiagnosticsSync")).toEqual([1434]);
  await server.open("with/a.ts", "export {};");
  expect(await codes("with", "syntacticDiagnosticsSync")).toEqual([]);
  expect(await codes("with", "semanticDiagnosticsSync")).toEqual([90001]);
});

test("what a referenced project vouches for is no error in the one that calls it", async () => {
  const config = (plugin, more) =>
    JSON.stringify({ compilerOptions: { composite: true, types: [], plugins: [{ ...ENTRY, ...plugin }] }, ...more });
  const server = serve(
    editorProject({
      "node_modules/sums/package.json": '{ "name": "sums" }',
      "node_modules/sums/index.d.ts": "export function sum(): number;",
      "lib/tsconfig.json": config({ pure: ["sums"], instrumentExports: true }),
      "lib/total.ts": 'import { sum } from "sums";\nexport const total = () => sum();',
      "app/tsconfig.json": config({}, { references: [{ path: "../lib" }] }),
      "app/a.ts": 'import { total } from "../lib/total.js";\natomic { total(); }',
    }),
  );
  await server.open("app/a.ts");
  expect(problems(await server.diagnostics("app/a.ts"))).toEqual([]);
});

test("a crash in the analysis is logged, and leaves TypeScript's own answers", async () => {
  const project = editorProject({ "src/a.ts": `${UNSAFE}export const n: number = "";` });
  const plugin = "node_modules/ts-atomic/dist/transformer/editor.cjs";
  project.write({
    [plugin]: project.read(plugin).replace(/function checkCalls\(.*\) \{/, "$& throw new Error('planted');"),
  });
  const server = serve(project, ["--logFile", join(project.folder, "log"), "--logVerbosity", "terse"]);
  await server.open("src/a.ts");
  expect(problems(await server.diagnostics("src/a.ts"))).toEqual([[2322, "n"]]);
  expect(project.read("log")).toContain("ts-atomic failed: Error: planted");
});

test("the analysis gives way when the editor cancels, and is whole the next time", async () => {
  const project = editorProject({ "src/a.ts": UNSAFE });
  const plugin = "node_modules/ts-atomic/dist/transformer/editor.cjs";
  // The editor cancels the second request by making a file. Here it does so just as the analysis starts.
  const cancel = `require("fs").writeFileSync(${JSON.stringify(join(project.folder, "cancel-2"))}, "");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);`;
  project.write({ [plugin]: project.read(plugin).replace(/function analyse\(.*\) \{/, `$&${cancel}`) });
  const server = serve(project, ["--cancellationPipeName", join(project.folder, "cancel-*")]);
  await server.open("src/a.ts");
  const ask = () => server.request("semanticDiagnosticsSync", { file: server.path("src/a.ts") });
  expect(await ask()).toEqual({ canceled: true });
  expect(await ask()).toMatchObject([{ code: 90001 }]);
});

test("no refactoring of any line, keyword or block loses a keyword or shows a label", async () => {
  const file = "src/a.ts";
  const plain = "src/plain.ts";
  const server = serve(editorProject({ [file]: POSITIONS, [plain]: POSITIONS.replace(/atomic \{$/gm, "       {") }));
  await server.open(file);
  await server.open(plain);
  await server.request("configure", { preferences: { allowTextChangesInNewFiles: true } });

  const lines = POSITIONS.split("\n");
  const selections = lines.flatMap((line, index) => {
    const indent = line.search(/\S|$/);
    const closing = lines.findIndex((other, later) => later > index && other.startsWith(`${" ".repeat(indent)}}`));
    const starts = new Set([indent, line.indexOf("atomic"), line.lastIndexOf("{"), line.indexOf("(")]);
    const from = [...starts]
      .filter((start) => start >= 0)
      .map((start) => ({ startLine: index + 1, startOffset: start + 1 }));
    return from.flatMap((start) => [
      { ...start, endLine: start.startLine, endOffset: start.startOffset },
      { ...start, endLine: start.startLine, endOffset: line.length + 1 },
      ...(line.endsWith("{") && closing > 0 ? [{ ...start, endLine: closing + 1, endOffset: indent + 2 }] : []),
    ]);
  });

  let applied = 0;
  for (const selection of selections) {
    const at = { file: server.path(file), ...selection };
    for (const { name, actions } of await server.request("getApplicableRefactors", {
      ...at,
      triggerReason: "invoked",
    })) {
      for (const action of actions.filter(({ notApplicableReason }) => !notApplicableReason)) {
        const ask = (more) =>
          server.request("getEditsForRefactor", { ...at, refactor: name, action: action.name, ...more });
        const { edits } = await ask().catch(async () => {
          // TypeScript fails at a few, with blocks or without.
          await expect(ask({ file: server.path(plain) })).rejects.toThrow("Debug Failure");
          return { edits: [] };
        });
        const others = edits.filter(({ fileName }) => fileName !== at.file).flatMap(({ textChanges }) => textChanges);
        const all = server.after(file, edits) + others.map(({ newText }) => newText).join("");
        const where = JSON.stringify([selection, action.name]);
        expect(all.match(/atomic\s+\{/g).length, where).toBe(POSITIONS.match(/atomic\s+\{/g).length);
        expect(all, where).not.toContain("\u01c2");
        if (edits.length > 0) applied++;
      }
    }
  }
  expect(applied).toBeGreaterThan(100);
}, 300_000);
