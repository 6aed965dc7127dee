// The comment at the end of a declaration file by which a compiled library tells its users' compiler what it offers.
import ts from "typescript";
import { keyOf } from "../syntax/nodes.js";

export interface LibraryMark {
  readonly version: number;
  /** Whether every export is instrumented. If not, only those in `callable` and the members of `shared` are. */
  readonly complete: boolean;
  /** Whether it has async transactions, in which its users' callbacks may then run. */
  readonly awaits?: boolean;
  readonly shared: readonly string[];
  readonly callable: readonly string[];
  /** The exports that no transaction may call. */
  readonly unsafe: Readonly<Record<string, Hazard>>;
}

export interface Hazard {
  readonly reason: string;
  /** The chain of calls that shows it. */
  readonly via?: readonly string[];
}

const PREFIX = "//# ts-atomic=";

export const formatMark = (mark: LibraryMark): string => `${PREFIX}${JSON.stringify(mark)}\n`;

export function readMark(file: ts.SourceFile): LibraryMark | undefined {
  const start = file.text.lastIndexOf(`\n${PREFIX}`);
  if (start < 0) return undefined;
  try {
    return JSON.parse(file.text.slice(start + 1 + PREFIX.length).split("\n", 1)[0]) as LibraryMark;
  } catch {
    return undefined;
  }
}

/** `name` or `Owner.name`: the same for a declaration and for what becomes of it in a declaration file. */
export function qualifiedName(declaration: ts.Node): string {
  const names: string[] = [];
  for (let node = declaration; !ts.isSourceFile(node); node = node.parent) {
    const { name } = node as ts.NamedDeclaration;
    if (name !== undefined && ts.isPropertyName(name) && !ts.isFunctionExpression(node))
      names.unshift(keyOf(name) ?? "?");
  }
  return names.join(".") || "default";
}
