// Watch and incremental builds emit a file again only when its version has changed. What this compiler emits for one
// file also depends on others: on who calls it in a transaction, and on the fields of the shared classes that it uses.
import { createHash } from "node:crypto";
import type ts from "typescript";
import { ABI_VERSION } from "../runtime/contract/abi.js";
import type { Project } from "./analysis/project.js";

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

/** Makes the version of each file that the compiler changes depend on all such files. */
export function extendVersions({ origins, affected, diagnostics, options, cyclic }: Project): void {
  const changed = origins.sources.filter((file) => affected.has(file) || diagnostics.in(file).length > 0);
  const hash = createHash("sha256").update(JSON.stringify([ABI_VERSION, options]));
  for (const file of changed)
    hash.update(`${origins.path(file)} ${ownVersion(file)} ${diagnostics.in(file).length} ${cyclic.has(file)}\n`);
  const digest = hash.digest("hex").slice(0, 16);
  for (const file of changed) (file as Versioned).version = `${ownVersion(file)}${SEPARATOR}${digest}`;
}
