// The `ts-atomic` command and the loader. command.matrix.js has more.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { manifest } from "../support/tarball.js";
import { App, succeeded } from "./app.js";

const BARE = { compilerOptions: { types: [], lib: ["es2022"] } };

test("it has help, a version, and an exit code for a wrong command line", async () => {
  const app = new App({});
  expect(await app.command("--version")).toEqual(succeeded(`${manifest.version}\n`));
  expect(await app.command("--help")).toEqual(succeeded(expect.stringMatching(/build.*check.*run.*explain.*init/s)));
  expect(await app.command("biuld")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Did you mean build?"),
  });
  expect(await app.command("run", "a.ts")).toMatchObject({ status: 1, stderr: "There is no file a.ts.\n" });
});

test("check shows errors in their code, fails, and writes nothing", async () => {
  const source = "declare function send(): void;\nexport const count: string = 1;\natomic { send(); }\n";
  const app = new App({ "src/a.ts": source }, { compilerOptions: { ...BARE.compilerOptions, incremental: true } });
  const before = readdirSync(app.folder);
  const { status, stdout } = await app.command("check");
  expect(stdout).toMatch(/^src\/a\.ts:2:14 - error TS2322.*\nsrc\/a\.ts:3:10 - error TS90001.*Found 2 errors\.\n$/s);
  expect(stdout).toContain("3 atomic { send(); }\n           ~~~~\n");
  expect([status, readdirSync(app.folder)]).toEqual([1, before]);
});

test("init keeps the comments, line ends and encoding of a config", async () => {
  const config = (entry) =>
    `\uFEFF// Größe\r\n{\r\n\t"compilerOptions": { // why\r\n${entry}\t\t"strict": true, /* last */\r\n\t},\r\n}`;
  const app = new App();
  const path = join(app.folder, "tsconfig.json");
  writeFileSync(path, config(""), "utf16le");
  expect((await app.command("init")).stdout).toMatch(/^Added ts-atomic to tsconfig\.json\./);
  const entry = '{ "name": "ts-atomic/editor", "transform": "ts-atomic/transformer", "transformProgram": true }';
  expect(readFileSync(path, "utf16le")).toBe(config(`\t\t"plugins": [${entry}],\r\n`));
});

test("the loader compiles once, and again when another file starts to call a helper", async () => {
  const main = (keyword) => `import { add, list } from "./list.js";
    declare const console: { log(value: unknown): void };
    try { ${keyword} { add(); throw 0; } } catch {}
    console.log(list.length);`;
  const helper = "export const list: number[] = [];\nexport const add = () => list.push(1);";
  const app = new App({ "src/list.ts": helper, "src/main.ts": main("") }, BARE);
  const cache = join(app.folder, "node_modules/.cache/ts-atomic");
  const stamps = () => readdirSync(cache).map((name) => statSync(join(cache, name)).ino);

  expect(await app.register("src/main.ts")).toEqual(succeeded("1\n"));
  const first = stamps();
  app.write({ "src/log.txt": "not a source" });
  expect(await app.command("run", "src/main.ts")).toEqual(succeeded("1\n"));
  expect(stamps()).toEqual(first);

  app.write({ "src/main.ts": main("atomic") });
  expect(await app.register("src/main.ts")).toEqual(succeeded("0\n"));
});
