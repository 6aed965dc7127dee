import { afterAll, expect, test } from "vitest";
import { Project } from "./support/project.js";

const main = (statement) => `import { count, state } from "./count.js";
try {
  ${statement} { count(); throw new Error("undo"); }
} catch {}
console.log(state.calls);`;

const project = new Project(
  {
    "src/count.ts": "export const state = { calls: 0 };\nexport function count() { state.calls++; }",
    "src/main.ts": main(""),
  },
  { compilerOptions: { incremental: true, types: [] }, cold: true },
);
afterAll(() => project.remove());

test("an incremental build emits a helper's file again when a transaction starts to call it", async () => {
  expect(await (await project.build()).run("main")).toBe("1\n");
  project.write({ "src/main.ts": main("atomic").replace("catch {}", "catch (error) { console.log(`${error}`); }") });
  expect(await (await project.build()).run("main")).toBe("Error: undo\n0\n");
});
