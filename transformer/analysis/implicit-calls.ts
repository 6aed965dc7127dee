// The methods that JavaScript calls without being told to.
import ts from "typescript";
import { argumentsOf, isInvocation, writeKind } from "../syntax/nodes.js";
import type { Callees } from "./callees.js";
import type { Types } from "./types.js";

const NONE: readonly string[] = [];
const CONVERSION = ["toString", "valueOf", "@toPrimitive"];
const ITERATION = ["@iterator", "next", "return", "throw", "@generators"];
const ENUMERATION = ["@accessors"];
const BY_BUILT_IN = [
  ...CONVERSION,
  ...ITERATION,
  ...ENUMERATION,
  "toJSON",
  "toLocaleString",
  "@replace",
  "@split",
  "@match",
  "has",
  "keys",
];

/** The names of the members that evaluating a node may call. `@generators` and `@accessors` stand for all of those. */
export function implicitCalls(node: ts.Node, types: Types, callees: Callees): readonly string[] {
  if (convertedOperands(node).some((operand) => !types.isPrimitive(operand))) return CONVERSION;
  const iterated = iteratedBy(node);
  if (iterated !== undefined) return types.iteratesPlainly(iterated) ? NONE : ITERATION;
  if (ts.isArrayLiteralExpression(node) && writeKind(node)) return ITERATION;
  if (ts.isSpreadAssignment(node) || (ts.isObjectLiteralExpression(node) && writeKind(node))) return ENUMERATION;
  if (ts.isBindingElement(node) && node.dotDotDotToken && ts.isObjectBindingPattern(node.parent)) return ENUMERATION;
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) return ["@dispose"];
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
    return ["@hasInstance"];
  if (!isInvocation(node)) return NONE;

  const callee = callees.of(node);
  if (callee.kind !== "builtIn" && callee.kind !== "vouched" && callee.kind !== "library") return NONE;
  const name = callee.kind === "builtIn" ? callee.name : "";
  // These store or compare what they are given, and never look into it.
  if (/\.prototype\.(push|unshift|get|set|has|add|delete|includes|indexOf)$/.test(name)) return NONE;
  if (/\.prototype\.(join|toString|toLocaleString|sort|toSorted)$/.test(name)) return BY_BUILT_IN;
  return argumentsOf(node).every((argument) => types.isPrimitive(argument) || types.mayBeFunction(argument))
    ? NONE
    : BY_BUILT_IN;
}

/** The operands that an operator turns into primitives. */
export function convertedOperands(node: ts.Node): readonly ts.Expression[] {
  if (ts.isTemplateSpan(node) || ts.isComputedPropertyName(node)) return [node.expression];
  if (ts.isElementAccessExpression(node)) return [node.argumentExpression];
  if (ts.isPrefixUnaryExpression(node)) return node.operator === ts.SyntaxKind.ExclamationToken ? [] : [node.operand];
  if (ts.isPostfixUnaryExpression(node)) return [node.operand];
  if (!ts.isBinaryExpression(node)) return [];
  switch (node.operatorToken.kind) {
    case ts.SyntaxKind.EqualsToken:
    case ts.SyntaxKind.CommaToken:
    case ts.SyntaxKind.EqualsEqualsEqualsToken:
    case ts.SyntaxKind.ExclamationEqualsEqualsToken:
    case ts.SyntaxKind.AmpersandAmpersandToken:
    case ts.SyntaxKind.BarBarToken:
    case ts.SyntaxKind.QuestionQuestionToken:
    case ts.SyntaxKind.AmpersandAmpersandEqualsToken:
    case ts.SyntaxKind.BarBarEqualsToken:
    case ts.SyntaxKind.QuestionQuestionEqualsToken:
    case ts.SyntaxKind.InstanceOfKeyword:
      return [];
    case ts.SyntaxKind.InKeyword:
      return ts.isPrivateIdentifier(node.left) ? [] : [node.left];
    default:
      return node.right.kind === ts.SyntaxKind.NullKeyword ? [] : [node.left, node.right];
  }
}

/** What a node iterates over. A binding pattern stands for the value that it takes apart. */
export function iteratedBy(node: ts.Node): ts.Node | undefined {
  if (ts.isForOfStatement(node) || (ts.isSpreadElement(node) && !writeKind(node.expression))) return node.expression;
  if (ts.isYieldExpression(node) && node.asteriskToken) return node.expression;
  return ts.isArrayBindingPattern(node) ? node : undefined;
}
