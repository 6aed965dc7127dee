// Pages in Chromium, from the packed package. test/hosts/browser.matrix.js has the other bundlers, and the slow cases.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ALONE, filesIn, OWN_WORKERS, PROJECT, run, SLOW, SPAWNING } from "./browser/cases.js";
import { EXAMPLE_FILES, EXAMPLE_PAGES } from "./browser/examples.js";
import { expectMazeToRun } from "./browser/maze.js";
import { buildWithVite, startVite } from "./browser/vite.js";
import { App } from "./hosts/app.js";
import { ISOLATION, lacksBrowser, launch, serve, visit } from "./support/browser.js";
import { Project } from "./support/project.js";

const NAMES_THE_HEADERS = expect.stringMatching(
  /^NOT_ISOLATED: .*Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
);

describe.skipIf(lacksBrowser("the tests of pages and Web Workers"))("in Chromium", () => {
  let browser, project, isolated, plain;
  const serveBuild = (headersFor) => serve(join(project.folder, "dist"), headersFor);

  beforeAll(async () => {
    project = new Project({ ...PROJECT, ...EXAMPLE_FILES }, { packed: true, link: ["vite"] });
    await buildWithVite(project, ["index.html", ...EXAMPLE_PAGES.map(({ name }) => `${name}.html`)]);
    [browser, isolated, plain] = await Promise.all([launch(), serveBuild(), serveBuild(() => ({}))]);
  });

  afterAll(async () => {
    await browser?.close();
    for (const server of [isolated, plain]) server?.close();
    project?.remove();
  });

  async function open(url, beforeScripts) {
    const page = await visit(browser, url, beforeScripts);
    onTestFinished(() => page.close());
    return page;
  }

  describe("an isolated page", () => {
    let page;
    beforeAll(async () => (page = await visit(browser, isolated.url)));

    const cases = { ...ALONE, ...SPAWNING, ...OWN_WORKERS, killedWorker: SLOW.killedWorker };
    test.each(Object.keys(cases))("%s", async (name) => expect(await run(page, name)).toEqual(cases[name]));

    test("the console shows objects as they were at the call", async () => {
      const [message] = await Promise.all([page.waitForEvent("console"), run(page, "printing")]);
      const shown = await page.evaluate(
        ([format, style, { list, map }, account]) => [format, style, list, [...map], { ...account }],
        message.args(),
      );
      expect(shown).toEqual(["%cat the call", "color: red", [1], [[1, { n: 1 }]], { note: "", balance: 3 }]);
    });
  });

  test("a page that is not isolated has all but sharing, which names the headers", async () => {
    const page = await open(plain.url);
    for (const name in ALONE) expect(await run(page, name), name).toEqual(ALONE[name]);
    expect([...(await run(page, "sharing")), await run(page, "spawnOnce")]).toEqual(Array(3).fill(NAMES_THE_HEADERS));
  });

  test("a worker whose script lacks the headers says so", async () => {
    const server = await serveBuild((path) => (path.endsWith(".html") ? ISOLATION : {}));
    onTestFinished(server.close);
    expect(await run(await open(server.url), "spawnOnce")).toMatch(/^BAD_SPAWN: .*Cross-Origin-Embedder-Policy/);
  });

  test("waiting needs no Atomics.waitAsync", async () => {
    const page = await open(isolated.url, () => delete Atomics.waitAsync);
    expect([await run(page, "wakes"), await run(page, "waiting")]).toEqual([ALONE.wakes, SPAWNING.waiting]);
  });

  test.each(EXAMPLE_PAGES)("the docs' $name", async ({ name, prints, throws }) => {
    const report = () => globalThis.addEventListener("error", ({ error }) => console.log(error.code));
    const page = await open(`${(throws === "NOT_ISOLATED" ? plain : isolated).url}${name}.html`, report);
    const message = page.messages[0] ?? (await page.waitForEvent("console"));
    expect(message.text()).toBe(prints ?? throws);
  });

  test("the maze sample runs under Vite's dev server", async () => {
    await expectMazeToRun(await open(await startVite(new App(filesIn("samples/maze", "."), { link: ["vite"] }))));
  });
});
