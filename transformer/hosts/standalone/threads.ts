// Which modules a program's workers may have to load.
import ts from "typescript";
import type { Project } from "../../analysis/project.js";
import { unwrap } from "../../syntax/nodes.js";
import type { Snapshot } from "./snapshot.js";

export const spawnCallsIn = (file: ts.SourceFile, { survey, spellings }: Project): ts.CallExpression[] =>
  survey.apiCalls.filter((call) => call.getSourceFile() === file && spellings.apiCalled(call) === "spawn");

export const hasSpawnable = (file: ts.SourceFile, { spawnable }: Project): boolean =>
  [...spawnable.keys()].some((node) => node.getSourceFile() === file);

export const hasSharedClass = (file: ts.SourceFile, { layouts }: Project): boolean =>
  file.statements.some(layouts.isShared);

/** The functions that a file spawns and that some library exports. */
export function spawnedFromLibraries(file: ts.SourceFile, project: Project): ts.Expression[] {
  const spawned = spawnCallsIn(file, project).flatMap((call) => call.arguments.slice(0, 1).map(unwrap));
  return spawned.filter((node) => {
    const declaration = project.types.symbolAt(
      ts.isPropertyAccessExpression(node) ? node.name : node,
    )?.valueDeclaration;
    return (
      declaration !== undefined && ts.isFunctionDeclaration(declaration) && !project.origins.isProject(declaration)
    );
  });
}

/** The homes of the shared classes that a file imports. TypeScript drops an import that is used only as a type. */
function homesOfImportedClasses(file: ts.SourceFile, project: Project): ts.SourceFile[] {
  const names = file.statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => {
    const bindings = importClause?.namedBindings;
    const named = bindings !== undefined && ts.isNamedImports(bindings) ? bindings.elements : [];
    return [importClause?.name ?? [], named.map(({ name }) => name)].flat();
  });
  return (
    names
      .flatMap((name) => project.types.symbolAt(name)?.declarations ?? [])
      .filter((node) => project.layouts.isShared(node) && project.origins.isProject(node))
      .map((node) => node.getSourceFile())
      // Its top level may be the program itself.
      .filter((home) => spawnCallsIn(home, project).length === 0)
  );
}

export interface Reached {
  readonly all: readonly ts.SourceFile[];
  /** Those of them that no JavaScript may import, but whose instances the code may meet. */
  readonly homes: readonly ts.SourceFile[];
}

export function reachedFrom(start: readonly ts.SourceFile[], snapshot: Snapshot): Reached {
  const [all, homes] = [new Set(start), new Set<ts.SourceFile>()];
  for (const file of all) {
    const loaded = snapshot.loadedBy(file);
    const dropped = homesOfImportedClasses(file, snapshot.project).filter((home) => !loaded.includes(home));
    for (const home of dropped) homes.add(home);
    for (const next of [...loaded, ...dropped]) all.add(next);
  }
  return { all: [...all], homes: [...homes] };
}
