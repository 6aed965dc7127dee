// The files that may be in a cycle of imports, where a function can be called before its own module has begun to run.
import ts from "typescript";
import { append } from "./memo.js";
import type { Types } from "./types.js";

function importsOf(file: ts.SourceFile, types: Types): ts.Node[] {
  return file.statements.flatMap((node) => {
    const specifier = ts.isImportDeclaration(node) || ts.isExportDeclaration(node) ? node.moduleSpecifier : undefined;
    return (specifier && types.checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile)) ?? [];
  });
}

/** What is left when files that import none of the remaining ones are taken away. It includes those that import a cycle. */
export function findCyclic(files: readonly ts.SourceFile[], types: Types): ReadonlySet<ts.Node> {
  const remaining = new Set<ts.Node>(files);
  const importers = new Map<ts.Node, ts.Node[]>();
  const waitingFor = new Map<ts.Node, number>();
  for (const file of files) {
    const imports = importsOf(file, types).filter((one) => remaining.has(one));
    for (const imported of imports) append(importers, imported, file);
    waitingFor.set(file, imports.length);
  }
  const free: ts.Node[] = files.filter((file) => waitingFor.get(file) === 0);
  for (const file of free) {
    remaining.delete(file);
    for (const importer of importers.get(file) ?? []) {
      waitingFor.set(importer, (waitingFor.get(importer) as number) - 1);
      if (waitingFor.get(importer) === 0) free.push(importer);
    }
  }
  return remaining;
}
