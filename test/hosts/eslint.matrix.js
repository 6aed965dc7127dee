// ESLint with every rule there is, and with each way of getting types.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CHECKOUT, Project } from "../support/project.js";
import { NEXT_LINE, POSITIONS, POSITIONS_PRINT } from "./blocks.js";

const config = (parserOptions) => `import js from "@eslint/js";
import atomic from "ts-atomic/eslint";
import tseslint from "typescript-eslint";

export default [
  js.configs.all,
  ...tseslint.configs.all,
  { languageOptions: { parserOptions: ${JSON.stringify(parserOptions)} } },
  { rules: { "brace-style": "error", indent: "error", "keyword-spacing": "error", semi: "error", "capitalized-comments": "off" } },
  atomic,
];`;

test.each([
  [{ projectService: true }, ["--fix"]],
  [{ project: true }, ["--fix"]],
  // With nothing to fix, typescript-eslint takes its trees from one program that it reads from the disk.
  [{ project: true }, []],
])(
  "with %j and %j, no rule crashes, speaks of a keyword, or changes what a program does",
  async (parserOptions, flags) => {
    const project = new Project(
      { "eslint.config.js": config(parserOptions), "src/a.ts": POSITIONS, "src/b.ts": NEXT_LINE },
      { packed: true, link: ["typescript-eslint", "@eslint/js"] },
    );
    onTestFinished(() => project.remove());
    const eslint = join(CHECKOUT, "node_modules/eslint/bin/eslint.js");
    const { stdout, stderr } = await project.node([eslint, ...flags, "--format", "json", "src"]);
    expect(stderr).toBe("");

    for (const { filePath, messages } of JSON.parse(stdout)) {
      const lines = project.read(filePath.slice(project.folder.length)).split("\n");
      const isAtKeyword = ({ line, column }) => lines[line - 1].startsWith("atomic", column - 1);
      // These would like braces around a block that is the body of an `if` or a loop.
      const others = messages.filter(({ ruleId }) => ruleId !== "curly");
      expect(others.filter((message) => message.fatal || isAtKeyword(message))).toEqual([]);
      expect(others).not.toEqual([]);
    }
    await project.build();
    expect([await project.run("a"), await project.run("b")]).toEqual([POSITIONS_PRINT, POSITIONS_PRINT]);
  },
);
