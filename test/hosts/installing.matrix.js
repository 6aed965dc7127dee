// Real installs by npm: beside other tools, on other versions of Node, and from a git URL.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CHECKOUT, execute } from "../support/project.js";
import { tarball } from "../support/tarball.js";
import { App, AS_A_USER, expectSuccess, PRINTS, SOURCES, succeeded } from "./app.js";
import { bundle, SCRIPTS } from "./bundling.js";

const LONG = 900_000;

const shell = (app, command, ...args) => execute(command, args, { cwd: app.folder, env: AS_A_USER, timeout: LONG });
const install = (app, ...packages) =>
  expectSuccess(shell(app, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...packages));
const npx = (app, ...args) => shell(app, "npx", "--no", "--", ...args);

test("the command and a plugin work beside TypeScript 7", { timeout: LONG }, async () => {
  const app = new App({ ...SOURCES, ...SCRIPTS }, { installed: true });
  await install(app, tarball(), "typescript@7", "@types/node@20", "vite@7");
  expect(await expectSuccess(npx(app, "tsc", "--version"))).toMatch(/^Version 7\./);
  await expectSuccess(npx(app, "ts-atomic", "build"));
  expect(await app.run("main")).toBe(PRINTS);
  expect(await npx(app, "ts-atomic", "run", "src/main.ts")).toEqual(succeeded(PRINTS));
  await expectSuccess(bundle(app, "vite"));
  expect(await app.node(["dist/main.js"])).toEqual(succeeded(PRINTS));
});

test.each([22, 24, 26])("the loader works on Node %i", { timeout: LONG }, async (version) => {
  const home = new App({}, { installed: true });
  await install(home, `node@${version}`);
  const node = join(home.folder, "node_modules/node/bin/node");
  for (const type of ["module", "commonjs"]) {
    const app = new App(SOURCES, { packageJson: { type } });
    expect(await shell(app, node, "--import", "ts-atomic/register", "src/main.ts")).toEqual(succeeded(PRINTS));
  }
});

test("it installs from a git URL, which builds it", { timeout: LONG }, async () => {
  const repository = new App({}, { installed: true });
  const listed = await execute("git", ["ls-files", "--cached", "--others", "--exclude-standard"], { cwd: CHECKOUT });
  for (const path of listed.stdout.trim().split("\n")) cpSync(join(CHECKOUT, path), join(repository.folder, path));
  const git = (...args) => shell(repository, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", ...args);
  for (const args of [["init"], ["add", "."], ["commit", "-m", "All of it"]]) await expectSuccess(git(...args));

  const app = new App(SOURCES, { installed: true, compilerOptions: { types: [] } });
  await install(app, `git+${pathToFileURL(repository.folder)}`);
  expect(await npx(app, "ts-atomic", "run", "src/main.ts")).toEqual(succeeded(PRINTS));
});

test.each([
  ["publint", "--strict"],
  ["attw", "--no-emoji"],
])("the tarball passes %s", async (tool, flag) => {
  await expectSuccess(npx({ folder: CHECKOUT }, tool, tarball(), flag));
});
