// Watch and incremental builds check and emit a file again only when its version has changed, or the types of what it
// imports. What this compiler makes of a file can depend on any other: on a caller, on a re-export that leads a caller
// there, or on a declaration that decides whose method a call may be.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type ts from "typescript";
import { once } from "./analysis/memo.js";
import { isRewritten, type Project } from "./analysis/project.js";

/** TypeScript sets this in such builds, but does not declare it. */
interface Versioned {
  version?: string;
}

const SEPARATOR = "+ts-atomic:";

const ownVersion = (file: ts.SourceFile): string | undefined => (file as Versioned).version?.split(SEPARATOR)[0];

export function copyVersion(from: ts.SourceFile, to: ts.SourceFile): void {
  (to as Versioned).version = ownVersion(from);
}

export const isIncremental = (program: ts.Program): boolean => program.getSourceFiles().some(ownVersion);

/** This module is bundled with the rest of the compiler. Two builds of it may well have one version number. */
const compilerText = once(() => readFileSync(new URL(import.meta.url)));

/**
 * Makes the version of each file that the compiler has a hand in depend on the whole build. Any other file keeps the
 * version that TypeScript gave it, so one that changes sides is also emitted again.
 */
export function extendVersions(project: Project, markOf: (file: ts.SourceFile) => string): void {
  const { program, origins, options } = project;
  const compilerOptions = program.getCompilerOptions();
  const hash = createHash("sha256")
    .update(compilerText())
    .update(JSON.stringify([options, compilerOptions]));
  for (const file of program.getSourceFiles()) hash.update(`${origins.stableName(file)} ${ownVersion(file)}\n`);
  const digest = hash.digest("hex").slice(0, 16);

  const declares = compilerOptions.declaration || compilerOptions.composite;
  for (const file of origins.sources) {
    if (isRewritten(file, project) || (declares && markOf(file) !== ""))
      (file as Versioned).version = `${ownVersion(file)}${SEPARATOR}${digest}`;
  }
}
