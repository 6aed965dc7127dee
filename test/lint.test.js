// The adapters for Prettier and ESLint, set up as docs/editor.md says.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { countOf, JSX_TYPES, LOOK_ALIKES, NEXT_LINE, POSITIONS, WITH_JSX } from "./hosts/blocks.js";
import { CHECKOUT, Project } from "./support/project.js";

const page = readFileSync(join(CHECKOUT, "docs/editor.md"), "utf8");
const recipe = (runner) => new RegExp(`^\`\`\`\\w+ runner=${runner}\\n([^]*?)^\`\`\`$`, "m").exec(page)[1];

const command = (project, path, ...args) => project.node([join(CHECKOUT, "node_modules", path), ...args]);

describe("Prettier", () => {
  const messy = (text) => text.replace(/^ +/gm, "").replace(/atomic \{$/gm, "atomic{");
  const fenced = (language, code) => `\`\`\`${language}\n${code}\`\`\`\n`;
  const SCRIPT = "let n = 0;\natomic {\n  n++;\n}\n";
  const ASSERTING = "const n = <number>1;\natomic {\n  n;\n}\n";
  const MARKDOWN = [fenced("ts", SCRIPT), fenced("ts", ASSERTING), fenced("tsx", WITH_JSX), fenced("js", SCRIPT)].join(
    "\n",
  );
  const CASES = {
    "positions.ts": [messy(POSITIONS), POSITIONS],
    "next line.mts": [NEXT_LINE, POSITIONS],
    "größe.cts": [`\ufeff${NEXT_LINE.replaceAll("\n", "\r\n")}`, `\ufeff${POSITIONS}`],
    "shebang.ts": [`#!/usr/bin/env node\n${messy(SCRIPT)}`, `#!/usr/bin/env node\n${SCRIPT}`],
    "formatted.ts": [POSITIONS, POSITIONS],
    "look-alikes.ts": [messy(LOOK_ALIKES), LOOK_ALIKES],
    "view.tsx": [messy(WITH_JSX), WITH_JSX],
    "script.js": [messy(SCRIPT), SCRIPT],
    "page.md": [messy(MARKDOWN), MARKDOWN],
  };

  let project;
  beforeAll(async () => {
    const files = Object.entries(CASES).map(([name, [text]]) => [`src/${name}`, text]);
    project = new Project(
      { ...Object.fromEntries(files), ".prettierrc.json": recipe("prettier") },
      { packed: true, link: ["prettier"], prefix: "ts-atomic café " },
    );
    expect(await command(project, "prettier/bin/prettier.cjs", "--print-width=120", "--write", "src")).toMatchObject({
      status: 0,
      stderr: "",
    });
  });
  afterAll(() => project?.remove());

  test.each(Object.entries(CASES))("formats %s", (name, [, expected]) => {
    expect(project.read(`src/${name}`)).toBe(expected);
  });

  test.each([
    "/* a */ atomic /* b */ { /* c */ f(); /* d */ } /* e */",
    "atomic // a\n{ f(); }",
    "atomic /* a */ {}",
    "atomic { // a\n}",
    "if (x) /* a */ atomic { f(); } /* b */ else /* c */ atomic { g(); }",
    "if (x) // a\natomic { f(); }\n// b\nelse // c\natomic { g(); }",
    "while (x) // a\natomic { f(); }",
    "name: // a\natomic { f(); }",
    "switch (x) { default: // a\natomic { f(); } }",
    "// prettier-ignore\natomic   { f( ); }",
    "declare function f(): void\natomic { f(); }",
  ])("keeps the comments and the keywords of %j, and then changes nothing", async (source) => {
    const formatted = (text) => format(text, { parser: "typescript", plugins: ["ts-atomic/prettier"] });
    const commentsOf = (text) => (text.match(/\/\/ .*|\/\* \w \*\//g) ?? []).sort();
    const once = await formatted(source);
    expect(commentsOf(once)).toEqual(commentsOf(source));
    expect(once.match(/(?<!void )atomic +\{/g)).toHaveLength(countOf(source));
    expect(await formatted(once)).toBe(once);
  });
});

describe("ESLint", () => {
  const MISTAKES = `import { größe } from "./positions.js";

export async function mistakes(flag: boolean): Promise<number> {
  atomic {
    let size = größe.letzte.concat(1).length;
    Promise.resolve(size);
  }
  if (flag) return await Promise.resolve(1);
  else atomic {
    return 2;
  }
}
`;
  // Each of these reports, or unwraps, a plain or a labelled block.
  const RULES = {
    curly: ["error", "multi"],
    "no-else-return": "error",
    "no-lone-blocks": "error",
    "no-undef": "error",
    "no-unused-labels": "error",
    "no-labels": "error",
    "no-useless-assignment": "error",
  };
  const FILES = {
    "src/a mistake.ts": MISTAKES,
    "src/positions.ts": POSITIONS,
    "src/next-line.mts": `\ufeff#!/usr/bin/env node\n${NEXT_LINE}`.replaceAll("\n", "\r\n"),
    "src/view.tsx": WITH_JSX,
    "src/host.d.ts": `${JSX_TYPES}declare const console: { log(...all: unknown[]): void };`,
  };

  let project, results;
  const reported = (name) =>
    results
      .find(({ filePath }) => filePath === join(project.folder, name))
      .messages.map(({ ruleId, message }) => ruleId ?? message);

  beforeAll(async () => {
    project = new Project(
      { ...FILES, "eslint.config.js": recipe("eslint") },
      {
        packed: true,
        link: ["eslint", "typescript-eslint"],
        compilerOptions: { types: [], lib: ["es2022"], jsx: "preserve" },
        prefix: "ts-atomic café ",
      },
    );
    const args = ["--fix", "--format", "json", "--global", "console", "--rule", JSON.stringify(RULES), "src"];
    const { stdout, stderr } = await command(project, "eslint/bin/eslint.js", ...args);
    expect(stderr).toBe("");
    results = JSON.parse(stdout);
  });
  afterAll(() => project?.remove());

  test.each(["src/positions.ts", "src/next-line.mts"])("reports only the user's own label in %s", (name) => {
    expect(reported(name)).toEqual(["no-labels", "no-labels"]);
  });

  test("leaves JSX text alone", () => {
    expect(reported("src/view.tsx").filter((rule) => !rule.endsWith("no-unsafe-return"))).toEqual([]);
  });

  test("has the types of a block, and of another file with blocks that it has yet to lint", () => {
    expect(reported("src/a mistake.ts")).toEqual(["@typescript-eslint/no-floating-promises"]);
  });

  test("fixes code in and around a block, and unwraps none", () => {
    expect(project.read("src/a mistake.ts")).toBe(MISTAKES.replace("let", "const").replace("else ", ""));
    for (const [name, text] of Object.entries(FILES)) {
      const blocksIn = (source) => source.match(/atomic\s+\{/g)?.length;
      expect(blocksIn(project.read(name))).toBe(blocksIn(text));
    }
  });
});
