// The same program as people save it, through every host that brings its own compiler.
import { join } from "node:path";
import { expect, test } from "vitest";
import { App, expectSuccess, PRINTS, SOURCES, succeeded } from "./app.js";
import { bundle, BUNDLERS, SCRIPTS } from "./bundling.js";

const withMark = (text) => `\uFEFF${text}`;
const windows = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(withMark(windows(text)), "utf16le");

const LOOKALIKES = `
  class atomic { static text = "atomic { }" + \`atomic { \${1} }\`; } // atomic {
  if (atomic.text !== "atomic" + " { }" + "atomic" + " { 1 }") throw new Error(atomic.text);`;

function untidyApp() {
  const files = {
    ...SCRIPTS,
    "tsconfig.json": withMark(
      windows('// Größe\n{ "extends": "./config files/base.json", /* all */ "include": ["src",], }'),
    ),
    "config files/base.json": `{ "compilerOptions": {
      "target": "es2022", "lib": ["es2023"], "module": "nodenext", "types": ["node"], "skipLibCheck": true,
      "rootDir": "../src", "outDir": "../dist", "paths": { "~/*": ["../src/*"] },
    } }`,
    "src/main.ts": `#!/usr/bin/env node\r\n${windows(SOURCES["src/main.ts"]).replace("./bank.js", "./銀行 é.js")}`,
    "src/銀行 é.ts": utf16(SOURCES["src/bank.ts"].replace("./owner.js", "~/owner.js")),
    "src/owner.ts": withMark(SOURCES["src/owner.ts"]),
    "src/words.ts": SOURCES["src/words.ts"] + LOOKALIKES,
    "src/barrel.ts": SOURCES["src/barrel.ts"],
    "src/notes.ts": utf16(SOURCES["src/notes.ts"]).swap16(),
  };
  return new App(files, { link: BUNDLERS, prefix: "ts-atomic Größe (1) " });
}

/** The helper moves to a linked package that is used from its sources, and has `paths` of its own. */
function withLinkedPackage(app) {
  app.write({
    "packages/notes/package.json": '{ "name": "notes", "type": "module", "exports": "./index.ts" }',
    "packages/notes/tsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./lib/*"] } } }',
    "packages/notes/index.ts": 'export * from "~/notes";',
    "packages/notes/lib/notes.ts": SOURCES["src/notes.ts"],
    "src/barrel.ts": 'export { add as note, notes } from "notes";\nimport "~/notes.js";',
  });
  app.link("notes", join(app.folder, "packages/notes"));
  return app;
}

test("build", async () => {
  const app = untidyApp();
  expect(await app.command("build")).toEqual(succeeded(""));
  expect(await app.node(["dist/main.js"])).toEqual(succeeded(PRINTS));
});

test("run", async () => {
  expect(await withLinkedPackage(untidyApp()).command("run", "src/main.ts")).toEqual(succeeded(PRINTS));
});

test.each(BUNDLERS)("%s", async (bundler) => {
  const app = withLinkedPackage(untidyApp());
  await expectSuccess(bundle(app, bundler));
  expect(await app.node(["dist/main.js"])).toEqual(succeeded(PRINTS));
});
