// Compiles and runs every example in README.md and docs/.
//
// A block whose first line is `// name.ts` gets that name, so that later ones can import it. `// => text` says what a line
// prints. After the language, `error=TS90001` says that it must not compile, and `throws=CODE` that it must fail so.
// One with `runner=vitest` is run by testing.test.js.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { errorsByFile, optionErrors } from "./effects/diagnostics.js";
import { CHECKOUT, Project } from "./support/project.js";
import ts from "./support/typescript.js";

const read = (path) => readFileSync(join(CHECKOUT, path), "utf8");
const pages = ["", "docs"].flatMap((folder) =>
  readdirSync(join(CHECKOUT, folder))
    .filter((name) => (folder === "" ? name === "README.md" : name.endsWith(".md")))
    .map((name) => join(folder, name)),
);

function examplesIn(page) {
  const text = read(page);
  return [...text.matchAll(/^```(\w*)(.*)\n([^]*?)^```$/gm)].map(({ 1: language, 2: info, 3: code, index }) => {
    const line = text.slice(0, index).split("\n").length;
    const name = /^\/\/ (?:src\/)?([\w.-]+\.ts)\b/.exec(code)?.[1] ?? `line-${line}.${language}`;
    return {
      title: `${page}:${line}`,
      page,
      path: `${page.replace(/\W/g, "-")}/${name}`,
      language,
      code,
      error: /error=(\w+)/.exec(info)?.[1],
      runner: /runner=(\w+)/.exec(info)?.[1],
      throws: /throws=(\w+)/.exec(info)?.[1],
      prints: [...code.matchAll(/\/\/ => (.*)/g)].map((match) => `${match[1]}\n`).join(""),
    };
  });
}

const examples = pages.flatMap(examplesIn);
const programs = examples.filter(({ language, runner }) => /^[jt]s$/.test(language) && !runner);
const configs = examples.filter(
  ({ language, code }) => /^jsonc?$/.test(language) && /"compilerOptions"[^]*"plugins"/.test(code),
);
const titled = (list) => list.map((example) => [example.title, example]);

describe("an example", () => {
  let project, errors;

  beforeAll(async () => {
    const files = programs.map(({ path, language, code }) => [`${language === "ts" ? "src" : "out"}/${path}`, code]);
    project = new Project(Object.fromEntries(files));
    errors = errorsByFile(await project.compile());
  });
  afterAll(() => project.remove());

  test.each(titled(programs.filter(({ error }) => error)))("at %s gives its error", (_, { path, error }) => {
    const ours = errors(`src/${path}`).filter(({ code }) => /^TS9\d{4}$/.test(code));
    expect([...new Set(ours.map(({ code }) => code))]).toEqual([error]);
  });

  test.each(titled(programs.filter(({ error }) => !error)))("at %s runs", async (_, { path, throws, prints }) => {
    expect(errors(`src/${path}`)).toEqual([]);
    if (path.endsWith(".d.ts")) return;
    const { status, stdout, stderr } = await project.node([`out/${path.replace(/\.ts$/, ".js")}`], { timeout: 30_000 });
    if (throws) expect([status, /code: '(\w+)'/.exec(stderr)?.[1]]).toEqual([1, throws]);
    else expect([status, stderr]).toEqual([0, ""]);
    if (prints) expect(stdout).toBe(prints);
  });

  test.each(titled(configs))("at %s configures the plugin", (_, { code, error }) => {
    const { config, error: syntaxError } = ts.parseConfigFileTextToJson("tsconfig.json", code);
    expect(syntaxError).toBeUndefined();
    const [plugin] = config.compilerOptions.plugins;
    expect(plugin).toMatchObject({ transform: "ts-atomic/transformer", transformProgram: true });
    expect(optionErrors(plugin).map(({ code }) => code)).toEqual(error ? [error] : []);
  });

  test("is never in a language that this test would pass over", () => {
    expect(examples.filter(({ language }) => /^(typescript|javascript|[cm][jt]s|[jt]sx)$/.test(language))).toEqual([]);
  });
});

describe("docs/diagnostics.md", () => {
  const headings = [...read("docs/diagnostics.md").matchAll(/^### ([A-Z][A-Z_\d]+)\b/gm)].map((match) => match[1]);
  const shown = examples.filter(({ page }) => page.endsWith("diagnostics.md")).map((one) => one.error ?? one.throws);
  const found = (pattern, text) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))].sort();

  test("has a section and an example for each compile error, and for no other", () => {
    const codes = found(/\b(9\d{4})\b/g, read("transformer/diagnostics.ts")).map((code) => `TS${code}`);
    expect(headings.filter((heading) => heading.startsWith("TS9"))).toEqual(codes);
    expect(shown).toEqual(expect.arrayContaining(codes));
  });

  test("has a section for each code that the runtime throws, and names the others", () => {
    const sources = readdirSync(join(CHECKOUT, "runtime"), { recursive: true }).filter((path) => path.endsWith(".ts"));
    const thrown = found(/AtomicError\(\s*"(\w+)"/g, sources.map((path) => read(`runtime/${path}`)).join(""));
    expect(headings.filter((heading) => !heading.startsWith("TS9")).sort()).toEqual(thrown);
    // This takes two builds.
    expect(thrown.filter((code) => !shown.includes(code))).toEqual(["LAYOUT_MISMATCH"]);
    for (const code of found(/\| "(\w+)"/g, read("runtime/errors.ts")))
      expect(read("docs/diagnostics.md")).toContain(code);
  });
});

test.each(pages)("the links in %s lead somewhere", (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = [...read(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file === "" ? page : join(page, "..", file);
    if (!existsSync(join(CHECKOUT, target))) return true;
    return anchor && ![...read(target).matchAll(/^#+ (.*)/gm)].some((match) => anchorOf(match[1]) === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
