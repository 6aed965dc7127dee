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
        setTimeout(() => spawn(work).catch((error) => console.log(error.code)));`,
    });
    await expectSuccess(bundle(app, bundler));
    const { stdout, stderr } = await app.node(["dist/main.js"], { timeout: 20_000 });
    expect(stdout + stderr).toContain("BAD_SPAWN");
  });
});

test.each([
  ["esbuild", { format: "cjs", outdir: undefined, outExtension: { ".js": ".cjs" } }, "main.cjs"],
  ["esbuild", { format: "iife", outExtension: { ".js": ".cjs" } }, "main.cjs"],
  ["esbuild", { splitting: true, entryNames: "deep/[name]", sourcemap: true }, "deep/main.js"],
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
