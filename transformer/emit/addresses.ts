// Takes the address from a handle once, as a body begins, rather than at each use.
import ts from "typescript";
import type { Transaction } from "../analysis/spellings.js";
import type { Variable } from "../analysis/variables.js";
import { isConstant, isMemberAccess, rewrap, walk } from "../syntax/nodes.js";
import * as b from "./builder.js";
import type { Region } from "./region.js";

/** From here on, the region holds those of the variables that it can as bare addresses. */
export function takeAddresses(variables: Iterable<Variable>, region: Region): b.Binding[] {
  const { module, project } = region;
  return [...variables].flatMap((variable) => {
    const bare = project.conventions.ofVariable(variable);
    if (bare === undefined || project.variables.usesOf(variable).length === 0) return [];
    const { text } = variable.name as ts.Identifier;
    const node = module.nameFor("address", variable, () => module.name(`${text}$`));
    const handle = project.variables.isReassigned(variable) ? undefined : b.id(text);
    const binding = [node, region.convert({ node: b.id(text) }, bare).node] as const;
    region.addresses.set(variable, { node, bare, handle });
    return [binding];
  });
}

/** The constants and parameters around a block whose members it uses. Their loads then overlap, ahead of the lock. */
export function takeOuterAddresses(block: Transaction, region: Region): ts.Statement[] {
  const { origins, variables } = region.project;
  if (!region.usesAddresses || !region.project.layouts.hasAny()) return [];
  const used = new Set<Variable>();
  walk(block, (node) => {
    if (!ts.isIdentifier(node) || !isMemberAccess(rewrap(node).parent)) return;
    const variable = variables.declarationOf(node);
    if (variable === undefined || region.addressIn(variable) || !(isConstant(variable) || ts.isParameter(variable)))
      return;
    const isSettled = variables.callOf(variable) === variables.callOf(block) && !variables.isReassigned(variable);
    // One that is only declared may not exist.
    if (isSettled && origins.isProject(variable) && variables.crossings(node)?.includes(block)) used.add(variable);
  });
  return b.declare("const", ...takeAddresses(used, region));
}
