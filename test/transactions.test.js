import { afterAll, beforeAll, describe, test } from "vitest";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => (project = await buildPrograms("transactions")));
afterAll(() => project?.remove());

/** Optimising on the program's own thread makes what V8 does independent of the machine's load. */
const SAME_THREAD = "--no-concurrent-recompilation";

describe.each(ENGINES)("under %s", (engine) => {
  const passes = (program, nodeArgs) => () =>
    expectCasesToPass(project, `transactions/${program}`, { engine, nodeArgs });

  test("conflicts, write skew, privatisation and strong isolation", passes("conflicts"));
  test("nothing gets out of a torn snapshot", passes("snapshots"));
  test("capacity, fallback, and overlap of long transactions", passes("paths"));
  if (engine.startsWith("htm+")) test("a fast attempt outlives only unrelated commits", passes("extension"));
  test("a commit is stopped at each of its steps", passes("steps"));
  test("fast and software transactions race", passes("races"));
  test("rollback, nesting and control flow", passes("nesting"));
  test("all spellings are found by symbol", passes("spellings"));
  test("every kind of field", passes("fields"));
  test("a full heap", passes("heap-full"));
  test("a stack overflow", passes("overflow", ["--stack-size=200", SAME_THREAD]));
  test("numbers and references allocate nothing", passes("allocation", ["--min-semi-space-size=64", SAME_THREAD]));
});
