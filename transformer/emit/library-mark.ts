// Works out the mark that each declaration file ends with. analysis/library-mark.ts has its format.
import ts from "typescript";
import { ABI_VERSION } from "../../runtime/contract/abi.js";
import { IS_ASYNC } from "../analysis/callees.js";
import { formatMark, type Hazard, qualifiedName } from "../analysis/library-mark.js";
import type { Project } from "../analysis/project.js";
import type { Unit } from "../analysis/units.js";
import { unsafeChains } from "../checks/calls.js";
import { isAsync, isFn, walk } from "../syntax/nodes.js";

/** What runs when a declared name is called: a unit, a function that `pure` vouches for, or what no transaction may. */
type Code = Unit | "vouched" | Hazard;

function codeOf(project: Project, expression: ts.Expression): Code | undefined {
  const callee = project.callees.resolve(expression);
  if (callee.kind === "wrapper") return callee.inner === undefined ? "vouched" : codeOf(project, callee.inner);
  if (callee.kind === "unsafe") return { reason: callee.reason, via: callee.via };
  return callee.kind === "project" ? callee.target : undefined;
}

/** All that can be called and that a declaration file may show, by the name that it has there. */
function declaredCode(project: Project, file: ts.SourceFile): [string, Code][] {
  const found: [string, Code | undefined][] = [];
  walk(file, (node) => {
    const isMember = ts.isMethodDeclaration(node) || ts.isAccessor(node);
    if (ts.isClassDeclaration(node) || (isFn(node) && (isMember || ts.isFunctionDeclaration(node)))) {
      found.push([qualifiedName(node), node]);
    } else if (ts.isExportAssignment(node)) {
      found.push(["_default", codeOf(project, node.expression)]);
    } else if (ts.isShorthandPropertyAssignment(node)) {
      found.push([qualifiedName(node), codeOf(project, node.name)]);
    } else if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)) {
      found.push([qualifiedName(node), node.initializer && codeOf(project, node.initializer)]);
    }
    return !isFn(node) && !ts.isBlock(node);
  });
  return found.filter((entry): entry is [string, Code] => entry[1] !== undefined);
}

/** Gives the text to append to a file's declarations, or "" if the file offers nothing to transactions. */
export function libraryMarks(project: Project): (file: ts.SourceFile) => string {
  const { layouts, options, reach } = project;
  const chainFrom = unsafeChains(project);
  const hazardOf = (unit: Unit): Hazard | undefined => {
    const via = chainFrom(unit);
    if (via !== undefined) return { reason: `it calls ${via.at(-1)}`, via };
    return isFn(unit) && isAsync(unit) && reach.isEntry(unit) ? { reason: IS_ASYNC } : undefined;
  };
  const awaits = reach.meetsAsync || undefined;
  return (file) => {
    const complete = options.instrumentExports;
    const shared = file.statements.filter(layouts.isShared).map(qualifiedName);
    const callable: string[] = [];
    const unsafe: [string, Hazard][] = [];
    for (const [name, code] of declaredCode(project, file)) {
      const hazard = code === "vouched" ? undefined : "reason" in code ? code : hazardOf(code);
      if (hazard !== undefined) unsafe.push([name, hazard]);
      else if (!complete && (code === "vouched" || reach.isEntry(code as Unit))) callable.push(name);
    }
    if (!complete && !awaits && shared.length + callable.length === 0) return "";
    return formatMark({ version: ABI_VERSION, complete, awaits, shared, callable, unsafe: Object.fromEntries(unsafe) });
  };
}
