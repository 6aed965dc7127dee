// Vite's server and vitest, which keep modules from one edit to the next.
import { describe, expect, test } from "vitest";
import { App, expectSuccess, PRINTS, SOURCES } from "./app.js";

const VITEST = "node_modules/vitest/vitest.mjs";
const configWith = (rest) => `import atomic from "ts-atomic/vite"; export default { plugins: [atomic()], ${rest} };`;

const ROLLBACK = (helper) => `import { expect, test } from "vitest";
  import { ${helper}, notes } from "../src/notes";
  test("${helper}", () => {
    try { atomic { ${helper}("lost"); throw 0; } } catch {}
    expect(notes).toEqual([]);
  });`;

const THREADS = `import { root, spawn } from "ts-atomic";
  import { explore, thread } from "ts-atomic/testing";
  import { expect, test } from "vitest";
  import { Account, delegate, pay } from "../src/bank";
  import { Owner } from "../src/owner";

  const account = () => new Account(new Owner("Ann"), 10);
  test("spawn", async () => {
    const [a, b] = [root("a", account), account()];
    expect([await spawn(delegate, a, b, 3), a.balance, b.balance]).toEqual(["ANN", 7, 13]);
  });
  test("explore", () => explore(async (run) => {
    const [a, b] = [account(), account()];
    await run(thread(pay, a, b, 1), thread(pay, b, a, 2));
    expect(a.balance).toBe(11);
  }));`;

describe("vitest", () => {
  test.each(["pool: 'forks'", "pool: 'threads'", "isolate: false, maxWorkers: 1"])(
    "runs tests with %s",
    async (setting) => {
      const files = {
        "vitest.config.js": configWith(`test: { testTimeout: 60_000, ${setting} }`),
        "test/once.test.ts": ROLLBACK("add"),
        "test/twice.test.ts": ROLLBACK("addTwice"),
        "test/threads.test.ts": THREADS,
      };
      const app = new App({ ...SOURCES, ...files }, { link: ["vitest"] });
      expect(await expectSuccess(app.node([VITEST, "run"]))).toMatch(/Tests +4 passed/);
    },
  );

  test("shows the TypeScript lines of a schedule that fails", async () => {
    const files = { "vitest.config.js": configWith(""), "test/a.test.ts": THREADS.replace("toBe(11)", "toBe(0)") };
    const app = new App({ ...SOURCES, ...files }, { link: ["vitest"] });
    const { stderr } = await app.node([VITEST, "run", "--testTimeout=60000"]);
    expect(stderr).toMatch(/thread 1 \(pay\) +src\/bank\.ts:14:5 +atomic { from\.balance -= 1;/);
  });

  test("in watch mode, compiles a helper again when a test starts to call it", async () => {
    const files = { "vitest.config.js": configWith(""), "test/a.test.ts": ROLLBACK("add") };
    const app = new App({ ...SOURCES, ...files }, { link: ["vitest"] });
    const watcher = app.start(VITEST, "--watch", "--reporter=verbose");
    expect(await watcher.until(/for file changes/)).toMatch(/1 passed/);
    app.write({ "test/a.test.ts": ROLLBACK("addTwice") });
    expect(await watcher.until(/for file changes/)).toMatch(/addTwice.*Tests +1 passed/s);
  });
});

describe("the dev server", () => {
  const serving = (body) => `import { createServer } from "vite";
    import { writeFileSync } from "node:fs";
    const server = await createServer({ server: { host: "127.0.0.1", port: 0 } });
    ${body}`;

  test("runs a module for SSR, with its workers", async () => {
    const script = serving('await server.ssrLoadModule("/src/main.ts"); await server.close();');
    const app = new App({ ...SOURCES, "vite.config.js": configWith(""), "serve.js": script }, { link: ["vite"] });
    expect(await expectSuccess(app.node(["serve.js"]))).toBe(PRINTS);
  });

  test("keeps to server.fs, and watches a source outside its root", async () => {
    const script = `import { createServer } from "vite";
      import atomic from "ts-atomic/vite";
      import { writeFileSync } from "node:fs";
      const fs = { allow: [process.cwd() + "/page"] };
      const server = await createServer({ root: "page", plugins: [atomic()], logLevel: "silent", server: { host: "127.0.0.1", port: 0, fs } });
      await server.listen();
      const get = async (path) => (await fetch(new URL(path, server.resolvedUrls.local[0]))).text();
      await get("/main.ts");
      const [secret, imported] = ["secret", "imported"].map((name) => "/@fs" + process.cwd() + "/" + name + ".ts");
      console.log((await get(secret)).includes("hidden"), (await get(imported)).includes("before"));
      const changed = new Promise((resolve) => (server.environments.client.hot.send = resolve));
      // A watcher does not tell when it is ready for a file that is added to it.
      const editing = setInterval(() => writeFileSync("imported.ts", "export const a = 'after';"), 200);
      await changed;
      clearInterval(editing);
      console.log((await get(imported)).includes("after"));
      await server.close();`;
    const files = {
      "page/main.ts": 'import "../imported.js";',
      "imported.ts": "export const a = 'before';",
      "secret.ts": "export const a = 'hidden';",
      "serve.js": script,
    };
    expect(await expectSuccess(new App(files, { link: ["vite"] }).node(["serve.js"]))).toBe("false true\ntrue\n");
  });

  test("reloads the page with a helper compiled anew, and finds packages past a block", async () => {
    const script = serving(`await server.listen();
      const get = async (path) => (await fetch(new URL(path, server.resolvedUrls.local[0]))).text();
      const { client } = server.environments;
      await client.depsOptimizer.scanProcessing;
      const { optimized, discovered } = client.depsOptimizer.metadata;
      const modules = async () => (await get("src/main.ts"), await get("src/barrel.ts"), get("src/notes.ts"));
      const before = await modules();
      const message = new Promise((resolve) => (client.hot.send = resolve));
      writeFileSync("src/barrel.ts", 'export { addTwice as note, notes } from "./notes.js";');
      const { type } = await message;
      const marked = (code) => /mark\\((\\w+)/.exec(code)[1];
      console.log(Object.keys({ ...optimized, ...discovered }).join(), marked(before), type, marked(await modules()));
      await server.close();`);
    const files = {
      "vite.config.js": configWith("logLevel: 'warn'"),
      "index.html": '<script type="module" src="/src/main.ts"></script>',
      "src/main.ts": `import "immer";\n${SOURCES["src/main.ts"]}\nimport.meta.hot.accept();`,
      "node_modules/immer/package.json": '{ "name": "immer" }',
      "node_modules/immer/index.js": "exports.a = 1;",
      "serve.js": script,
    };
    const app = new App({ ...SOURCES, ...files }, { link: ["vite"] });
    expect(await expectSuccess(app.node(["serve.js"]))).toBe("immer add full-reload addTwice\n");
  });
});
