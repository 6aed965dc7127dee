// The methods that JavaScript calls without being told to.
import ts from "typescript";
import { effects } from "../../runtime/contract/effects.js";
import {
  accessedKey,
  argumentsOf,
  calleeOf,
  type Invocation,
  isAwaitUsing,
  isForAwait,
  isInvocation,
  isMemberAccess,
  unwrap,
  writeKind,
} from "../syntax/nodes.js";
import type { Callees } from "./callees.js";
import { once } from "./memo.js";
import type { Survey } from "./survey.js";
import { isUnknown, type Types } from "./types.js";

const NONE: readonly string[] = [];
const CONVERSION = ["toString", "valueOf", "@toPrimitive", "get name", "get message", "get @toStringTag"];
const ITERATION = ["@iterator", "next", "return", "throw", "@generators", "get done", "get value"];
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

const builtInMethods = once(() => new Set([...effects().keys()].map((name) => name.split(".prototype.")[1])));

/**
 * The names of the members that evaluating a node may call. `@generators` and `@accessors` stand for all of those.
 * Nothing checks these calls at run time, so a name too many costs little and a name too few loses atomicity.
 */
export function implicitCalls(node: ts.Node, types: Types, callees: Callees, survey: Survey): readonly string[] {
  if (convertedOperands(node).some((operand) => !types.isPrimitive(operand))) return CONVERSION;
  if (storesUnknown(node, types)) return CONVERSION;
  if (ts.isAwaitExpression(node)) return ["then"];
  if (
    isForAwait(node) ||
    (ts.isYieldExpression(node) && node.asteriskToken && !types.iteratesPlainly(node.expression ?? node))
  )
    return [...ITERATION, "@asyncIterator"];
  if (isAwaitUsing(node)) return ["@dispose", "@asyncDispose"];
  const iterated = iteratedBy(node);
  if (iterated !== undefined) return types.iteratesPlainly(iterated) ? NONE : ITERATION;
  if (ts.isArrayLiteralExpression(node) && writeKind(node)) return ITERATION;
  if (ts.isSpreadAssignment(node) || (ts.isObjectLiteralExpression(node) && writeKind(node))) return ENUMERATION;
  if (ts.isBindingElement(node) && node.dotDotDotToken && ts.isObjectBindingPattern(node.parent)) return ENUMERATION;
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) return ["@dispose"];
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
    return ["@hasInstance"];
  return isInvocation(node) ? byCallee(node, types, callees, survey) : NONE;
}

/** A typed array, and an array's length, convert what is assigned to them. */
function storesUnknown(node: ts.Node, types: Types): boolean {
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return false;
  const target = unwrap(node.left);
  const converts = ts.isElementAccessExpression(target)
    ? types.mayBeView(target.expression)
    : isMemberAccess(target) && accessedKey(target) === "length";
  return converts && isUnknown(types.at(node.right));
}

function byCallee(call: Invocation, types: Types, callees: Callees, survey: Survey): readonly string[] {
  const { kind } = callees.of(call);
  const [callee, args] = [calleeOf(call), argumentsOf(call)];
  const method = (isMemberAccess(callee) && accessedKey(callee)) || "";
  const isDynamic = kind === "value" || kind === "member";
  const mayBeBuiltIn = kind === "builtIn" || (isDynamic && builtInMethods().has(method));
  const isForeign = mayBeBuiltIn || kind === "vouched" || kind === "library" || (isDynamic && survey.passesBuiltIns);
  if (!isForeign) return NONE;
  // These store or compare what they are given, and never look into it.
  const isBlind =
    /^(push|unshift|get|set|has|add|delete)$/.test(method) ||
    (/^(includes|indexOf)$/.test(method) && args.length === 1);
  if (mayBeBuiltIn && isBlind && !/^Reflect\b/.test(callee.getText())) return NONE;
  if (mayBeBuiltIn && /^(join|toString|toLocaleString|sort|toSorted|replace|replaceAll)$/.test(method)) {
    if (!method.startsWith("replace") || args.some((argument) => types.mayBeFunction(argument))) return BY_BUILT_IN;
  }
  const isHarmless = (argument: ts.Expression): boolean =>
    types.isPrimitive(argument) ||
    (types.mayBeFunction(argument) && !(survey.passesBuiltIns && callees.resolve(argument).kind !== "project"));
  return args.every(isHarmless) ? NONE : BY_BUILT_IN;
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
