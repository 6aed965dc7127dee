import { afterAll, expect, test } from "vitest";
import { Project } from "./support/project.js";

const main = (statement) => `import { count, state } from "./barrel.js";
try {
  ${statement} { count(); throw new Error("undo"); }
} catch {}
console.log(state.calls);`;

const barrel = (name) => `export { ${name} as count, state } from "./count.js";`;

const project = new Project(
  {
    "src/count.ts":
      "export const state = { calls: 0 };\nexport function one() { state.calls++; }\nexport function two() { state.calls += 2; }",
    "src/barrel.ts": barrel("one"),
    "src/main.ts": main(""),
  },
  { compilerOptions: { incremental: true, types: [] }, cold: true },
);
afterAll(() => project.remove());

test("an incremental build emits a helper's file again when a transaction starts to call it, or a re-export leads there", async () => {
  expect(await (await project.build()).run("main")).toBe("1\n");
  project.write({ "src/main.ts": main("atomic").replace("catch {}", "catch (error) { console.log(`${error}`); }") });
  expect(await (await project.build()).run("main")).toBe("Error: undo\n0\n");
  project.write({ "src/barrel.ts": barrel("two") });
  expect(await (await project.build()).run("main")).toBe("Error: undo\n0\n");
});
