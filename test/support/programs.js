// Builds a folder of test/programs, and runs the programs in it.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CHECKOUT, Project } from "./project.js";

export async function buildPrograms(folder, options) {
  const project = new Project(options?.files ?? {}, options);
  const copy = (from, to) =>
    cpSync(join(CHECKOUT, "test/programs", from), join(project.folder, to, from), { recursive: true });
  copy(folder, "src");
  copy("support", "src");
  for (const script of ["rival.js", "steps.js"]) copy(`support/${script}`, "out");
  return project.build();
}

export async function expectCasesToPass(project, program, options) {
  expect(await project.run(program, { timeout: 90_000, ...options })).toMatch(/.\nAll cases passed\n$/);
}

/** For programs that look into the heap. They import its offsets, which are all constants, from "#layout". */
export function buildWithLayout(folder, options) {
  const paths = { "#layout": [join(CHECKOUT, "dist/types/runtime/memory/layout.d.ts")] };
  return buildPrograms(folder, { ...options, compilerOptions: { paths } });
}
