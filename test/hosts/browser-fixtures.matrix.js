// The differential fixtures on the browser's build of the runtime, which cannot ask what an object is.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FAMILIES } from "../differential/builds.js";
import { compare, reportUnderNode } from "../differential/compare.js";
import { lacksBrowser, launch, serve, visit } from "../support/browser.js";
import { CHECKOUT } from "../support/project.js";

/** Workers have no import maps, so each specifier becomes a path. With no engine, the fixtures run as written. */
function prepareToServe(project, engine) {
  const out = join(project.folder, "out");
  const rewrite = (pattern, replacement) => {
    for (const path of readdirSync(out, { recursive: true }).filter((one) => one.endsWith(".js"))) {
      project.write({ [`out/${path}`]: project.read(`out/${path}`).replace(pattern, replacement) });
    }
  };
  if (engine === undefined) rewrite(/"ts-atomic"/g, '"/out/node_modules/ts-atomic/index.js"');
  for (const path of ["differential", "browser/like-node.js"]) {
    cpSync(join(CHECKOUT, "test", path), join(out, path), { recursive: true });
  }
  rewrite(/"ts-atomic(?:\/(\w+))?"/g, (_, name = "index") => `"/node_modules/ts-atomic/dist/browser/${name}.js"`);
  rewrite(/"node:\w+"/g, '"/out/browser/like-node.js"');
  project.write({ "index.html": "<!doctype html>" });
}

describe.skipIf(lacksBrowser("the fixtures in a Web Worker"))("in Chromium", () => {
  let browser;
  beforeAll(async () => (browser = await launch()));
  afterAll(() => browser?.close());

  async function reportInWorker(project, engine) {
    prepareToServe(project, engine);
    const server = await serve(project.folder);
    const page = await visit(browser, server.url);
    const orders = {
      url: "/out/differential/runner.js",
      env: { TS_ATOMIC_ENGINE: engine, TS_ATOMIC_OWN_HEAP: 1 },
      files: { "plan.json": project.read("plan.json") },
    };
    const { text, error } = await page.evaluate((orders) => {
      const worker = new globalThis.Worker("/out/browser/like-node.js", { type: "module", name: "main" });
      worker.postMessage(orders);
      return new Promise((resolve) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => resolve({ error: message ?? "The worker did not load" });
      });
    }, orders);
    await page.close();
    server.close();
    expect(error).toBeUndefined();
    return JSON.parse(text);
  }

  const options = { compilerOptions: { noCheck: true }, packed: true, link: ["typescript"] };

  test("synchronous transactions commit, roll back and restart as written", async () => {
    const engines = ["htm+norec", "tl2"];
    const { faults, tally } = await compare(FAMILIES, {
      ...options,
      engines,
      shapes: ["block", "nested", "callee"],
      run: reportInWorker,
    });
    expect(faults).toEqual([]);
    for (const engine of engines) expect(tally[engine].restarts).toBeGreaterThan(1000);
  }, 600_000);

  test("async ones differ from what is written only where they do under Node", async () => {
    // The engine `node` is the default one, under Node.
    const run = (project, engine) => (engine === "node" ? reportUnderNode(project) : reportInWorker(project, engine));
    const { faults, tally } = await compare(FAMILIES, {
      ...options,
      engines: ["node", "htm+norec"],
      shapes: ["asyncBlock"],
      run,
    });
    const under = (name) => faults.filter(({ engine }) => engine === name).map(({ id, trial }) => `${id} ${trial}`);
    expect(under("node")).toEqual(expect.arrayContaining(under("htm+norec")));
    expect(tally["htm+norec"].restarts).toBeGreaterThan(500);
  }, 600_000);
});
