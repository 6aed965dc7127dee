// Reports changes to plain data that was read from the heap. What this cannot see throws a TypeError, as it is frozen.
import ts from "typescript";
import type { Project } from "../analysis/project.js";
import { messages } from "../diagnostics.js";
import { accessedKey, calleeOf, isMemberAccess } from "../syntax/nodes.js";

const CHANGES_RECEIVER =
  /^(Array\.prototype\.(copyWithin|fill|pop|push|reverse|shift|sort|splice|unshift)|Date\.prototype\.set\w+)$/;
const CHANGES_ARGUMENT = /^(Object|Reflect)\.(assign|definePropert(y|ies)|deleteProperty|set|setPrototypeOf)$/;
/** Spares most calls a question to the checker. */
const MAY_CHANGE = /^(copyWithin|fill|pop|push|reverse|shift|sort|splice|unshift|assign|set|define|delete)/;

/** The object that a call, or a write to a target, changes, if any. */
function changedBy(node: ts.Node, { callees }: Project): ts.Expression | undefined {
  if (isMemberAccess(node)) return node.expression;
  if (!ts.isCallExpression(node)) return undefined;
  const method = calleeOf(node);
  if (!isMemberAccess(method) || !MAY_CHANGE.test(accessedKey(method) ?? "")) return undefined;
  const callee = callees.of(node);
  if (callee.kind !== "builtIn") return undefined;
  if (CHANGES_RECEIVER.test(callee.name)) return method.expression;
  return CHANGES_ARGUMENT.test(callee.name) ? node.arguments[0] : undefined;
}

export function checkPlainData(project: Project): void {
  const { survey, storedData, diagnostics } = project;
  for (const node of [...survey.targets, ...survey.calls]) {
    const changed = changedBy(node, project);
    const holder = changed && storedData.holderOf(changed);
    if (holder !== undefined) diagnostics.report(node, messages.changedInPlace(holder));
  }
}
