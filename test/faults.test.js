import { afterAll, beforeAll, describe, test } from "vitest";
import { buildWithLayout, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => (project = await buildWithLayout("faults", { link: ["piscina"] })));
afterAll(() => project?.remove());

const env = { TS_ATOMIC_HEAP_MB: "4" };

describe.each(ENGINES)("under %s", (engine) => {
  const args = [ENGINES.indexOf(engine), ENGINES.length].map(String);
  test("workers die", () => expectCasesToPass(project, "faults/deaths", { engine, env, args }));
  test("exit listeners stand outside a transaction that exits", () =>
    expectCasesToPass(project, "faults/exit", { engine, env }));
  test("stacks overflow, and long transactions meet short ones", () =>
    expectCasesToPass(project, "faults/survival", { engine, env, nodeArgs: ["--stack-size=120"] }));
});
