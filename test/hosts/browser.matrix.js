// Pages from each bundler, in Chromium.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ALONE, filesIn, OWN_WORKERS, pageFor, PROJECT, run, SLOW, SPAWNING } from "../browser/cases.js";
import { EXAMPLE_FILES } from "../browser/examples.js";
import { expectMazeToRun } from "../browser/maze.js";
import { buildWithVite, startVite } from "../browser/vite.js";
import { lacksBrowser, launch, serve, visit } from "../support/browser.js";
import { App, expectSuccess, succeeded } from "./app.js";
import { BUNDLERS } from "./bundling.js";

/** Each prints its bundler's warnings. */
const SCRIPTS = {
  esbuild: (format) => `import { build } from "esbuild";
    const entryPoints = { main: "src/page.ts" };
    await build({ entryPoints, outdir: "dist", bundle: true, minify: true, format: "${format}", plugins: [atomic()] });`,
  rollup: () => `import { rollup } from "rollup";
    import { readFileSync } from "node:fs";
    const manifest = JSON.parse(readFileSync("node_modules/ts-atomic/package.json", "utf8"));
    const browserFileOf = (id) => id.startsWith("ts-atomic") && manifest.exports[id.replace("ts-atomic", ".")]?.browser?.default;
    const resolveId = (id) => (browserFileOf(id) ? process.cwd() + "/node_modules/ts-atomic" + browserFileOf(id).slice(1) : null);
    const build = await rollup({ input: { main: "src/page.ts" }, plugins: [atomic(), { name: "browser", resolveId }] });
    await build.write({ dir: "dist" });`,
  webpack: (format) => `import webpack from "webpack";
    const modules = ${format === "esm"} && { output: { module: true, filename: "[name].js" }, experiments: { outputModule: true } };
    // It says this of any worker that can start another of its kind.
    const ignoreWarnings = [/^Circular dependency between chunks with runtime/];
    webpack({ mode: "production", entry: "./src/page.ts", performance: false, ignoreWarnings, plugins: [atomic()], ...modules }, (error, stats) => {
      if (error || stats.hasErrors() || stats.hasWarnings()) console.error(error ?? stats.toString("errors-warnings"));
    });`,
};

/** `import.meta` is not for classic scripts, and only the cases of `OWN_WORKERS` use it. */
const withoutOwnWorkers = {
  "src/threads.ts": PROJECT["src/threads.ts"].replaceAll("import.meta.url", "location.href"),
};

describe.skipIf(lacksBrowser("the pages of each bundler"))("in Chromium", { timeout: 300_000 }, () => {
  let browser;
  beforeAll(async () => (browser = await launch()));
  afterAll(() => browser?.close());

  async function open(url, beforeScripts) {
    const page = await visit(browser, url, beforeScripts);
    onTestFinished(() => page.close());
    return page;
  }

  async function urlOf(folder, headersFor) {
    const server = await serve(folder, headersFor);
    onTestFinished(server.close);
    return server.url;
  }

  async function expectCases(page, cases) {
    for (const name in cases) expect.soft(await run(page, name), name).toEqual(cases[name]);
  }

  test("Vite's dev server", async () => {
    const page = await open(await startVite(new App(PROJECT, { link: ["vite"] })));
    await expectCases(page, { ...ALONE, ...SPAWNING, ...OWN_WORKERS });
  });

  test("Vite's build: the slow cases, the other engines, a small heap, and no Web Locks", async () => {
    const app = new App(PROJECT, { link: ["vite"] });
    await buildWithVite(app);
    const url = await urlOf(join(app.folder, "dist"));
    await expectCases(await open(url), SLOW);
    for (const engine of ["htm+tl2", "norec", "tl2", "lock"]) {
      const page = await open(url, `globalThis.TS_ATOMIC_ENGINE = "${engine}"`);
      await expectCases(page, { engine, transfers: SPAWNING.transfers, waiting: SPAWNING.waiting });
    }
    await expectCases(await open(url, "globalThis.TS_ATOMIC_HEAP_MB = 4"), { garbage: "nothing was thrown" });

    for (const name of readdirSync(join(app.folder, "dist/assets")).filter((one) => one.includes(".worker"))) {
      app.write({
        [`dist/assets/${name}`]: `delete WorkerNavigator.prototype.locks;${app.read(`dist/assets/${name}`)}`,
      });
    }
    const withoutLocks = await open(url);
    await expectCases(withoutLocks, { nested: SPAWNING.nested, termination: SLOW.termination, locksHeld: 0 });
  });

  test.each([
    ["esbuild", "esm"],
    ["esbuild", "iife"],
    ["rollup", "esm"],
    ["webpack", "esm"],
    ["webpack", "iife"],
  ])("%s as %s", async (bundler, format) => {
    const hasOwnWorkers = bundler === "webpack";
    const app = new App(
      {
        ...PROJECT,
        ...(!hasOwnWorkers && withoutOwnWorkers),
        "build.js": `import atomic from "ts-atomic/${bundler}"; ${SCRIPTS[bundler](format)}`,
        "dist/index.html":
          format === "esm"
            ? pageFor("main.js")
            : '<!doctype html><meta charset="utf-8"><body><script src="main.js"></script>',
      },
      { link: BUNDLERS },
    );
    expect(await app.node(["build.js"])).toEqual(succeeded(""));
    const page = await open(await urlOf(join(app.folder, "dist")));
    await expectCases(page, { ...ALONE, ...SPAWNING, ...(hasOwnWorkers && OWN_WORKERS) });
  });

  test("modules that are served as they were compiled have all but spawn", async () => {
    const imports = { "ts-atomic": "index", "ts-atomic/abi": "abi" };
    for (const name in imports) imports[name] = `/node_modules/ts-atomic/dist/browser/${imports[name]}.js`;
    const html = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>${pageFor("out/page.js")}`;
    const compilerOptions = { lib: ["es2023", "dom"], types: [], skipLibCheck: false };
    const files = { ...filesIn("test/programs/browser", "src"), ...EXAMPLE_FILES, "index.html": html };
    const app = new App(files, { compilerOptions });
    await expectSuccess(app.command("build"));
    const spawnOnce = expect.stringMatching(/^BAD_SPAWN: .*plugin for your bundler.*served as tspc wrote them/);
    await expectCases(await open(await urlOf(app.folder)), { ...ALONE, spawnOnce });
  });

  test("the maze sample has no type errors, runs when built, and shows what a page without the headers lacks", async () => {
    const app = new App(filesIn("samples/maze", "."), { link: ["vite"] });
    await expectSuccess(app.command("check"));
    await buildWithVite(app);
    await expectMazeToRun(await open(await urlOf(join(app.folder, "dist"))));
    const page = await open(await urlOf(join(app.folder, "dist"), () => ({})));
    expect(await page.textContent("#problem:visible")).toContain("Cross-Origin-Opener-Policy");
  });
});

test("the DOM's methods, fetch and timers are compile errors", async () => {
  const calls = [
    "document.body.append('')",
    "fetch('/')",
    "localStorage.setItem('a', '')",
    "requestAnimationFrame(Object)",
  ];
  const source = calls.map((call) => `atomic { ${call}; }`).join("\n");
  const app = new App({ "src/main.ts": source }, { compilerOptions: { lib: ["es2023", "dom"], types: [] } });
  const { stdout, stderr } = await app.command("check");
  expect((stdout + stderr).match(/TS90001/g)).toHaveLength(calls.length);
});
