import { afterAll, beforeAll, test } from "vitest";
import { enginesOrAll } from "./support/extent.js";
import { buildWithLayout, expectCasesToPass } from "./support/programs.js";

let project;
beforeAll(async () => (project = await buildWithLayout("faults", { link: ["piscina"] })));
afterAll(() => project?.remove());

const env = { TS_ATOMIC_HEAP_MB: "4" };

// The engines share out the ways to die.
const SHARERS = enginesOrAll("htm+norec", "tl2");

test.each(SHARERS)("workers die under %s", (engine) => {
  const args = [SHARERS.indexOf(engine), SHARERS.length].map(String);
  return expectCasesToPass(project, "faults/deaths", { engine, env, args });
});

test.each(enginesOrAll("htm+norec", "lock"))(
  "exit listeners stand outside a transaction that exits under %s",
  (engine) => expectCasesToPass(project, "faults/exit", { engine, env }),
);

test.each(enginesOrAll("htm+norec"))("stacks overflow, and long transactions meet short ones under %s", (engine) =>
  expectCasesToPass(project, "faults/survival", { engine, env, nodeArgs: ["--stack-size=120"] }),
);
