import { afterAll, beforeAll, test } from "vitest";
import { enginesOrAll } from "./support/extent.js";
import { buildPrograms, expectCasesToPass } from "./support/programs.js";
import { ENGINES } from "./support/project.js";

let project;
beforeAll(async () => (project = await buildPrograms("transactions")));
afterAll(() => project?.remove());

/** Optimising on the program's own thread makes what V8 does independent of the machine's load. */
const SAME_THREAD = "--no-concurrent-recompilation";

function passes(title, program, engines, nodeArgs) {
  test.each(engines)(`${title}, under %s`, (engine) =>
    expectCasesToPass(project, `transactions/${program}`, { engine, nodeArgs }),
  );
}

passes("conflicts, write skew, privatisation and strong isolation", "conflicts", ENGINES);
passes("nothing gets out of a torn snapshot", "snapshots", ENGINES);
passes("capacity, fallback, and overlap of long transactions", "paths", enginesOrAll("htm+norec", "tl2", "lock"));
passes("a fast attempt outlives only unrelated commits", "extension", ["htm+norec", "htm+tl2"]);
passes("a commit is stopped at each of its steps", "steps", enginesOrAll("htm+norec", "htm+tl2"));
passes("fast and software transactions race", "races", enginesOrAll("htm+tl2"));
passes("rollback, nesting and control flow", "nesting", enginesOrAll("htm+norec", "norec", "lock"));
passes("all spellings are found by symbol", "spellings", enginesOrAll("htm+norec"));
passes("every kind of field", "fields", enginesOrAll("htm+norec", "tl2"));
passes("a full heap", "heap-full", enginesOrAll("htm+norec"));
passes("a stack overflow", "overflow", enginesOrAll("htm+tl2"), ["--stack-size=200", SAME_THREAD]);
passes("numbers and references allocate nothing", "allocation", enginesOrAll("htm+norec", "tl2"), [
  "--min-semi-space-size=64",
  SAME_THREAD,
]);
