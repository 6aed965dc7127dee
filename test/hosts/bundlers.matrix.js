// The plugins, in builds for Node. browser.matrix.js has those for pages.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { App, expectSuccess, PRINTS, SOURCES, succeeded } from "./app.js";
import { bundle, BUNDLERS, SCRIPTS } from "./bundling.js";

const appWith = (files, options) => new App({ ...SOURCES, ...SCRIPTS, ...files }, { link: BUNDLERS, ...options });

async function expectFailure(running, pattern) {
  const { status, stderr } = await running;
  expect([status, stderr]).toEqual([1, expect.stringMatching(pattern)]);
}

describe.each(BUNDLERS)("%s", (bundler) => {
  test("makes a bundle that runs away from its sources, and leaves out what it does not import", async () => {
    const app = appWith(
      {
        "src/other.ts": `import { shared } from "ts-atomic"; import "not-installed"; @shared export class Other {}`,
        // Left by tsc, and without barriers.
        "src/notes.js": "export const notes = []; export const add = (text) => notes.push(text);",
      },
      { packageJson: { sideEffects: false } },
    );
    await expectSuccess(bundle(app, bundler));
    // Rollup alone does not look in node_modules.
    const deployed = new App({}, { installed: bundler !== "rollup" });
    cpSync(join(app.folder, "dist"), join(deployed.folder, "elsewhere"), { recursive: true });
    expect(await deployed.node(["elsewhere/main.js"])).toEqual(succeeded(PRINTS));
  });

  test("in watch mode, compiles a helper again when another file starts to call it", async () => {
    const app = appWith({});
    const watcher = app.start(`${bundler}.mjs`, "watch");
    await watcher.until(/built/);
    app.write({
      "src/barrel.ts": SOURCES["src/barrel.ts"].replace("add as", "addTwice as") + 'console.log("edited");',
    });
    // A watcher may take its own start for a change.
    do await watcher.until(/built/);
    while (!(await app.node(["dist/main.js"])).stdout.includes("edited"));
    await watcher.stop();
    expect(await app.node(["dist/main.js"])).toEqual(succeeded(`edited\n${PRINTS}`));
  });

  test("fails with a code frame, unless an option vouches for the call", async () => {
    const app = appWith({ "src/main.ts": 'import { cpus } from "node:os";\natomic { cpus(); }' });
    await expectFailure(bundle(app, bundler), /src\/main\.ts:2:10 - error TS90001.*2 atomic { cpus\(\); }/s);
    await expectFailure(bundle(app, bundler, { options: { puer: ["os"] } }), /Did you mean "pure"\?/);
    await expectSuccess(bundle(app, bundler, { options: { pure: ["os"] } }));
  });

  test.each([
    ["its own factory", { jsx: "react", jsxFactory: "h" }, "[ 'p', 1 ] 0"],
    ["React's", { jsx: "react-jsx" }, "p 0"],
  ])("compiles JSX in a transaction, with %s", async (_, compilerOptions, prints) => {
    const files = {
      "src/main.ts": 'import "./view.js";',
      "src/view.tsx": `import { add, notes } from "./notes.js";
        const h = (tag: string, _: unknown, child: unknown) => (add(tag), [tag, child]);
        try { atomic { throw <p>{notes.push("lost")}</p>; } } catch (element) { console.log(element, notes.length); }`,
      "node_modules/react/package.json": '{ "name": "react", "type": "module", "exports": { "./*": "./index.js" } }',
      "node_modules/react/index.js": "export const jsx = (tag) => tag; export { jsx as jsxDEV };",
    };
    const app = appWith(files, { compilerOptions });
    await expectSuccess(bundle(app, bundler));
    expect(await app.node(["dist/main.js"])).toEqual(succeeded(`${prints}\n`));
  });

  test("stops a program that each of its workers would start again", async () => {
    const app = appWith({
      "src/main.ts": `import { spawn } from "ts-atomic";
        export function work() {}
        setTimeout(() => { try { spawn(work); } catch (error) { console.log(error.code); } });`,
    });
    await expectSuccess(bundle(app, bundler));
    const { stdout, stderr } = await app.node(["dist/main.js"], { timeout: 20_000 });
    expect(stdout + stderr).toContain("BAD_SPAWN");
  });
});

test.each([
  ["esbuild", { format: "cjs", outdir: undefined, outExtension: { ".js": ".cjs" } }, "main.cjs"],
  ["esbuild", { format: "iife", outExtension: { ".js": ".cjs" } }, "main.cjs"],
  ["esbuild", { splitting: true, entryNames: "[name]/index", sourcemap: true }, "main/index.js"],
  ["esbuild", { packages: "external" }, "main.js"],
  ["esbuild", { bundle: false, entryPoints: Object.keys(SOURCES) }, "main.js"],
  [
    "rollup",
    { output: { dir: "dist", format: "cjs", entryFileNames: "[name].cjs", chunkFileNames: "[name].cjs" } },
    "main.cjs",
  ],
  ["rollup", { output: { dir: "dist", preserveModules: true } }, "main.js"],
  ["vite", { rolldownOptions: { output: { format: "cjs" } } }, "main.cjs"],
])("%s spawns with %j", async (bundler, extra, output) => {
  const app = appWith({});
  await expectSuccess(bundle(app, bundler, { extra }));
  expect(await app.node([`dist/${output}`])).toEqual(succeeded(PRINTS));
});

const CONDITIONAL = {
  "src/main.ts": 'import { name } from "#side"; atomic { console.log(name()); }',
  "src/plain.ts": 'export const name = () => "plain";',
  "src/special.ts": 'export const name = () => "special";',
};
const imports = { "#side": { special: "./src/special.ts", default: "./src/plain.ts" } };

test.each([
  ["esbuild", { conditions: ["special"] }],
  ["webpack", { resolve: { conditionNames: ["special", "..."] } }],
])("%s keeps its conditions", async (bundler, extra) => {
  const app = appWith(CONDITIONAL, { packageJson: { imports } });
  await expectSuccess(bundle(app, bundler, { extra }));
  expect(await app.node(["dist/main.js"])).toEqual(succeeded("special\n"));
});

test("so do Vite and the loader", async () => {
  const sides = { "#side": { browser: "./src/special.ts", default: "./src/plain.ts" } };
  const app = appWith(CONDITIONAL, { packageJson: { imports: sides } });
  const output = { entryFileNames: "[name].js" };
  await expectSuccess(
    bundle(app, "vite", { extra: { ssr: false, rolldownOptions: { input: "src/main.ts", output } } }),
  );
  expect(await app.node(["dist/main.js"])).toEqual(succeeded("special\n"));
  expect(await app.register("src/main.ts")).toEqual(succeeded("plain\n"));
  app.write({ "package.json": JSON.stringify({ type: "module", imports }) });
  expect(await app.register("-C", "special", "src/main.ts")).toEqual(succeeded("special\n"));
});

test.each([
  ["esbuild", { resolveExtensions: [".dev.ts", ".ts", ".js"] }],
  ["webpack", { resolve: { extensions: [".dev.ts", ".ts", ".js"] } }],
])("%s may pick another file, unless a transaction calls it", async (bundler, extra) => {
  const main = (keyword) => `import { name } from "./plain"; ${keyword} { console.log(name()); }`;
  const app = appWith({ ...CONDITIONAL, "src/main.ts": main(""), "src/plain.dev.ts": CONDITIONAL["src/special.ts"] });
  await expectSuccess(bundle(app, bundler, { extra }));
  expect(await app.node(["dist/main.js"])).toEqual(succeeded("special\n"));
  app.write({ "src/main.ts": main("atomic") });
  await expectFailure(bundle(app, bundler, { extra }), /takes src.plain\.dev\.ts, but transactions were compiled with/);
});

test("a linked package need not depend on ts-atomic", async () => {
  const library = new App(
    { "index.ts": SOURCES["src/notes.ts"] },
    { installed: true, packageJson: { exports: "./index.ts" } },
  );
  const app = appWith({ "src/barrel.ts": 'export { add as note, notes } from "notes";' });
  app.link("notes", library.folder);
  expect(await app.register("src/main.ts")).toEqual(succeeded(PRINTS));
  for (const bundler of ["vite", "esbuild"]) {
    await expectSuccess(bundle(app, bundler));
    expect(await app.node(["dist/main.js"])).toEqual(succeeded(PRINTS));
  }
});

test("Rollup says what to do when workers can have no file", async () => {
  await expectFailure(bundle(appWith({}), "rollup", { extra: { output: { file: "a.js" } } }), /spawn\(\).*output\.dir/);
});

test("Rollup refuses to leave out a module that a transaction calls", async () => {
  const building = bundle(appWith({}), "rollup", { extra: { external: ["./notes.js"] } });
  await expectFailure(building, /src.notes\.ts is compiled for transactions, but the bundle takes it from elsewhere/);
});

test("a bundle of compiled JavaScript says how to make spawn work", async () => {
  const app = appWith({});
  await expectSuccess(app.command("build"));
  await expectSuccess(
    app.node([
      "-e",
      'require("esbuild").buildSync(JSON.parse(process.argv[1]))',
      JSON.stringify({ entryPoints: ["out/main.js"], outfile: "one.cjs", bundle: true, platform: "node" }),
    ]),
  );
  await expectFailure(app.node(["one.cjs"]), /ts-atomic's plugin for your bundler.*BAD_SPAWN/s);
});

test("the build warns of a library's function that is spawned", async () => {
  const library = new App(
    { "src/index.ts": "export function work() {}" },
    {
      plugin: { instrumentExports: true },
      compilerOptions: { declaration: true },
      packageJson: { name: "library", main: "out/index.js" },
    },
  );
  await expectSuccess(library.command("build"));
  const app = appWith({
    "src/main.ts": 'import { spawn } from "ts-atomic"; import { work } from "library"; spawn(work);',
  });
  app.link("library", library.folder);
  expect(await expectSuccess(bundle(app, "esbuild"))).toMatch(/main\.ts:1:74: a worker can find work only if/);
});
