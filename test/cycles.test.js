import { afterAll, expect, test } from "vitest";
import { Project } from "./support/project.js";

const project = new Project(
  {
    "src/main.ts": `import { early } from "./early.js";
export function bump(counter: { n: number }) { counter.n++; }
try {
  atomic { bump(early); throw new Error("undo"); }
} catch (error) { console.log(\`\${error}\`, early.n); }`,
    "src/early.ts": `import { bump } from "./main.js";
export const early = { n: 0 };
bump(early);`,
  },
  { compilerOptions: { types: [] } },
);
afterAll(() => project.remove());

test("in a cycle of imports, an instrumented function can be called before its module has run", async () => {
  expect(await (await project.build()).run("main")).toBe("Error: undo 1\n");
});
