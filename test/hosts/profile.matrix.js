// The profiler changes how an attempt reads and ends. The programs that force schedules must not be able to tell.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, test } from "vitest";
import { buildPrograms, expectCasesToPass } from "../support/programs.js";
import { ENGINES } from "../support/project.js";

const PROGRAMS = {
  transactions: ["conflicts", "snapshots", "paths", "extension", "races", "nesting", "spellings", "heap-full"],
  waiting: ["retry", "choice", "handlers", "irrevocable", "open", "partial"],
  async: ["syntax", "nesting", "contention", "control"],
};

const enginesFor = (program) => ENGINES.filter((engine) => program !== "extension" || engine.startsWith("htm"));

const sleep = readFileSync(new URL("../programs/waiting/sleep.js", import.meta.url));

describe.each(Object.entries(PROGRAMS))("profiled, the programs of %s", (folder, programs) => {
  let project;
  beforeAll(async () => {
    const files = { "out/waiting/sleep.js": sleep };
    project = await buildPrograms(folder, { files, plugin: { profile: true }, compilerOptions: { lib: ["esnext"] } });
  });
  afterAll(() => project?.remove());

  test.each(programs.flatMap((program) => enginesFor(program).map((engine) => [program, engine])))(
    "%s under %s",
    (program, engine) =>
      expectCasesToPass(project, `${folder}/${program}`, { engine, env: { TS_ATOMIC_PROFILE: project.folder } }),
  );
});
