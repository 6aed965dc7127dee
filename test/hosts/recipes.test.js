// Follows each recipe of docs/setup.md: writes its files, provides only the packages that it installs, and runs its commands.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT } from "../support/project.js";
import { App, expectSuccess, PRINTS, SOURCES } from "./app.js";

const page = readFileSync(join(CHECKOUT, "docs/setup.md"), "utf8");

function recipeIn(section) {
  const blocks = [...section.matchAll(/^```(\w+) runner=setup\n([^]*?)^```$/gm)];
  const lines = blocks.flatMap(([, language, code]) => (language === "sh" ? code.trim().split("\n") : []));
  const isInstall = (line) => line.startsWith("npm install");
  const files = blocks.filter(([, language]) => language !== "sh").map(([, , code]) => [code.split(/\s/)[1], code]);
  return {
    title: section.split("\n")[0],
    files: Object.fromEntries(files),
    packages: lines.filter(isInstall).flatMap((line) => line.replaceAll(/@\d+/g, "").split(" ").slice(3)),
    commands: lines.filter((line) => !isInstall(line)).map((line) => line.split(" ")),
  };
}

const recipes = page
  .split(/^## /m)
  .map(recipeIn)
  .filter(({ commands }) => commands.length > 0);

/** What npx would run. */
function binOf(app, packages, name) {
  for (const owner of ["ts-atomic", ...packages]) {
    const { bin = {} } = JSON.parse(app.read(`node_modules/${owner}/package.json`));
    if (bin[name] !== undefined) return join("node_modules", owner, bin[name]);
  }
  throw new Error(`The recipe installs no ${name}`);
}

const OTHER_ENDINGS = {
  vitest: (output) => expect(output).toMatch(/Tests +1 passed/),
  // test/browser.test.js opens such a page.
  Vite: (_, app) => expect(readdirSync(join(app.folder, "dist/assets")).join()).toMatch(/ts-atomic-\w+\.worker/),
};

test("the page has a recipe for each host", () => {
  const titles = recipes.map(({ title }) => title);
  expect(titles).toEqual(["The command", "Node's loader", "Vite", "vitest", "esbuild", "Rollup", "webpack", "tspc"]);
});

let initialised;

/** What `init` leaves in a folder that has only the sources. */
async function initialise() {
  const app = new App();
  for (const name of ["tsconfig.json", "package.json"]) rmSync(join(app.folder, name));
  await expectSuccess(app.command("init"));
  return { "tsconfig.json": app.read("tsconfig.json"), "package.json": app.read("package.json") };
}

test.each(recipes.map((recipe) => [recipe.title, recipe]))("%s", async (title, { files, packages, commands }) => {
  const html = '<script type="module" src="/src/main.ts"></script>';
  initialised ??= await initialise();
  const app = new App({ ...SOURCES, ...initialised, ...files, "index.html": html }, { link: packages });
  let output;
  for (const [program, ...args] of commands) {
    if (program === "npx") args[0] = binOf(app, packages, args[0]);
    output = await expectSuccess(app.node(args));
    if (args.some((arg) => /\bmain\./.test(arg))) expect(output).toBe(PRINTS);
  }
  if (title in OTHER_ENDINGS) OTHER_ENDINGS[title](output, app);
  else expect(output).toBe(PRINTS);
});
