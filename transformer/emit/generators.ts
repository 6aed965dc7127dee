// A generator cannot be rewound. The runtime replays its steps after a rollback, and must know what they depend on.
import ts from "typescript";
import {
  contains,
  type Fn,
  isConstant,
  isFn,
  isInvocation,
  isJsx,
  isMemberAccess,
  isReference,
} from "../syntax/nodes.js";
import { asyncYield } from "./awaits.js";
import * as b from "./builder.js";
import { iterated } from "./iteration.js";
import type { Region } from "./region.js";

function dependsOnOutside(generator: Fn, { project: { variables, types, callees } }: Region): boolean {
  const isOutside = (node: ts.Node): boolean => {
    if (isJsx(node)) return true;
    if (isInvocation(node)) {
      const callee = callees.of(node);
      return callee.kind !== "builtIn" || !callee.name.startsWith("Math.");
    }
    if (isMemberAccess(node)) return node.expression.getText() !== "Math";
    if (!ts.isIdentifier(node) || !isReference(node)) return false;
    const variable = variables.declarationOf(node);
    if (variable === undefined || node.text === "Math") return false;
    const isOwn = ts.findAncestor(variable, (ancestor) => ancestor === generator) !== undefined;
    return !types.isPrimitive(node) || !(isOwn || isConstant(variable));
  };
  return contains(generator.body, (node) => isOutside(node) || node.kind === ts.SyntaxKind.ThisKeyword, isFn);
}

/** What each step of a generator begins with. `node` is in its body. */
export function stepOpening(node: ts.Node, region: Region): ts.Expression[] {
  if (!region.instrumented || !region.traits.resumable) return [];
  // An exception or a `return` from outside can resume an async generator at a handler.
  const { frame } = region.traits;
  if (frame !== undefined) return ts.isTryStatement(node) ? [region.module.call("reenter", frame)] : [];
  return dependsOnOutside(ts.findAncestor(node.parent, isFn) as Fn, region) ? [region.module.call("readsOutside")] : [];
}

export function yielding(node: ts.YieldExpression, region: Region): ts.Expression {
  if (region.traits.frame !== undefined) return asyncYield(node, region.traits.frame, region);
  const { asteriskToken, expression } = node;
  let operand = expression && region.value(expression);
  if (asteriskToken && expression && operand) operand = iterated(expression, operand, region);
  const yielded = ts.factory.updateYieldExpression(node, asteriskToken, operand);
  const opening = stepOpening(node, region);
  if (opening.length === 0) return yielded;
  const [first, received] = region.hold({ node: yielded });
  return b.sequence(first, ...opening, received.node);
}
