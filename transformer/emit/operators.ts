// The operators that can work on bare addresses as they are. An address is truthy, and null and undefined stay themselves.
import ts from "typescript";
import type { Bare } from "../analysis/conventions.js";
import { isNullish, unwrap } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { probedPresence } from "./probes.js";
import type { Region, Value } from "./region.js";

/** How to hold an expression whose value is one of two. */
function join(whole: ts.Expression, one: Value, other: Value, region: Region): Bare {
  const { layouts } = region.project;
  if (one.bare && other.bare) return layouts.commonAncestor(one.bare, other.bare);
  if (isNullish(one.node) || isNullish(other.node)) return one.bare ?? other.bare;
  return one.bare || other.bare ? layouts.classAt(whole) : undefined;
}

export function conditional(node: ts.ConditionalExpression, region: Region): Value {
  const test = region.test(node.condition);
  const arms = [region.lower(node.whenTrue), region.lower(node.whenFalse)] as const;
  const bare = join(node, ...arms, region);
  const [whenTrue, whenFalse] = arms.map((arm) => region.convert(arm, bare).node);
  const { questionToken, colonToken } = node;
  return {
    node: ts.factory.updateConditionalExpression(node, test, questionToken, whenTrue, colonToken, whenFalse),
    bare,
  };
}

const rebuilt = (node: ts.BinaryExpression, left: ts.Expression, right: ts.Expression): ts.Expression =>
  ts.factory.updateBinaryExpression(node, left, node.operatorToken, right);

function equality(node: ts.BinaryExpression, left: Value, right: Value, region: Region): ts.Expression | undefined {
  if (isNullish(left.node) || isNullish(right.node)) return rebuilt(node, left.node, right.node);
  const { kind } = node.operatorToken;
  const isNegated = kind === ts.SyntaxKind.ExclamationEqualsEqualsToken;
  if (!isNegated && kind !== ts.SyntaxKind.EqualsEqualsEqualsToken) return undefined;
  const classes = [
    left.bare ?? region.project.layouts.classAt(node.left),
    right.bare ?? region.project.layouts.classAt(node.right),
  ];
  if (classes.includes(undefined)) return undefined;
  const same = region.module.call(
    "same",
    region.convert(left, classes[0]).node,
    region.convert(right, classes[1]).node,
  );
  return isNegated ? b.not(same) : same;
}

function onAddresses(node: ts.BinaryExpression, left: Value, right: Value, region: Region): Value | undefined {
  switch (node.operatorToken.kind) {
    case ts.SyntaxKind.CommaToken:
      return { node: rebuilt(node, left.node, right.node), bare: right.bare };
    // The left side is the result only when it is no address.
    case ts.SyntaxKind.AmpersandAmpersandToken:
      return left.bare ? { node: rebuilt(node, left.node, right.node), bare: right.bare } : undefined;
    case ts.SyntaxKind.BarBarToken:
    case ts.SyntaxKind.QuestionQuestionToken: {
      const bare = join(node, left, right, region);
      return { node: rebuilt(node, region.convert(left, bare).node, region.convert(right, bare).node), bare };
    }
    case ts.SyntaxKind.EqualsEqualsToken:
    case ts.SyntaxKind.ExclamationEqualsToken:
    case ts.SyntaxKind.EqualsEqualsEqualsToken:
    case ts.SyntaxKind.ExclamationEqualsEqualsToken: {
      const compared = equality(node, left, right, region);
      return compared && { node: compared };
    }
    case ts.SyntaxKind.InstanceOfKeyword:
      return left.bare && { node: region.module.call("instanceOf", left.node, region.convert(right, undefined).node) };
  }
  return undefined;
}

export function binary(node: ts.BinaryExpression, region: Region): Value {
  const privateKey = region.module.privateKey(node.left);
  if (privateKey !== undefined) return { node: region.module.call("hasPrivate", region.value(node.right), privateKey) };
  const [left, right] = [region.lower(node.left), region.lower(node.right)];
  const special = left.bare || right.bare ? onAddresses(node, left, right, region) : undefined;
  if (special !== undefined) return special;
  const [one, other] = [region.convert(left, undefined), region.convert(right, undefined).node];
  const asksForKey = node.operatorToken.kind === ts.SyntaxKind.InKeyword && !ts.isPrivateIdentifier(node.left);
  return { node: asksForKey ? rebuilt(node, ...probedPresence(one, other, region)) : rebuilt(node, one.node, other) };
}

export function test(expression: ts.Expression, region: Region): ts.Expression {
  const node = unwrap(expression);
  const { AmpersandAmpersandToken, BarBarToken } = ts.SyntaxKind;
  const isLogical =
    ts.isBinaryExpression(node) && [AmpersandAmpersandToken, BarBarToken].includes(node.operatorToken.kind);
  return isLogical ? rebuilt(node, test(node.left, region), test(node.right, region)) : region.lower(expression).node;
}
