// The methods that JavaScript calls without being told to.
import ts from "typescript";
import { effects } from "../../runtime/contract/effects.js";
import type { AnyNode } from "../syntax/kinds.js";
import {
  accessedKey,
  argumentsOf,
  calleeOf,
  type Invocation,
  isAwaitUsing,
  isForAwait,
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
const AWAIT = ["then"];
const ASYNC_ITERATION = [...ITERATION, "@asyncIterator"];
const DISPOSAL = ["@dispose"];
const ASYNC_DISPOSAL = ["@dispose", "@asyncDispose"];
const INSTANCE_OF = ["@hasInstance"];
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

export class ImplicitCalls {
  readonly #given = new Set([NONE]);

  constructor(
    private readonly types: Types,
    private readonly callees: Callees,
    private readonly survey: Survey,
  ) {}

  /**
   * The names of the members that evaluating a node may call. `@generators` and `@accessors` stand for all of those.
   * Nothing checks these calls at run time, so a name too many costs little and a name too few loses atomicity.
   * Each list is given only once, which spares later nodes their questions to the checker.
   */
  newAt(node: ts.Node): readonly string[] {
    const names = this.#converts(node) ? CONVERSION : this.#byKind(node as AnyNode);
    if (this.#given.has(names)) return NONE;
    this.#given.add(names);
    if (names === BY_BUILT_IN) this.#given.add(CONVERSION).add(ITERATION);
    return names;
  }

  #converts(node: ts.Node): boolean {
    const { types } = this;
    if (this.#given.has(CONVERSION)) return false;
    return convertedOperands(node).some((operand) => !types.isPrimitive(operand)) || storesUnknown(node, types);
  }

  #byKind(node: AnyNode): readonly string[] {
    switch (node.kind) {
      case ts.SyntaxKind.AwaitExpression:
        return AWAIT;
      case ts.SyntaxKind.YieldExpression:
        return node.asteriskToken && !this.types.iteratesPlainly(node.expression ?? node) ? ASYNC_ITERATION : NONE;
      case ts.SyntaxKind.ForOfStatement:
        return isForAwait(node) ? ASYNC_ITERATION : this.#byIteration(node);
      case ts.SyntaxKind.SpreadElement:
      case ts.SyntaxKind.ArrayBindingPattern:
        return this.#byIteration(node);
      case ts.SyntaxKind.ArrayLiteralExpression:
        return writeKind(node) ? ITERATION : NONE;
      case ts.SyntaxKind.SpreadAssignment:
      case ts.SyntaxKind.JsxSpreadAttribute:
        return ENUMERATION;
      case ts.SyntaxKind.JsxExpression:
        return node.dotDotDotToken ? ITERATION : NONE;
      case ts.SyntaxKind.ObjectLiteralExpression:
        return writeKind(node) ? ENUMERATION : NONE;
      case ts.SyntaxKind.BindingElement:
        return node.dotDotDotToken && ts.isObjectBindingPattern(node.parent) ? ENUMERATION : NONE;
      case ts.SyntaxKind.VariableDeclarationList:
        return !(node.flags & ts.NodeFlags.Using) ? NONE : isAwaitUsing(node) ? ASYNC_DISPOSAL : DISPOSAL;
      case ts.SyntaxKind.BinaryExpression:
        return node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword ? INSTANCE_OF : NONE;
      case ts.SyntaxKind.CallExpression:
      case ts.SyntaxKind.NewExpression:
      case ts.SyntaxKind.TaggedTemplateExpression:
        return this.#given.has(BY_BUILT_IN) ? NONE : byCallee(node, this.types, this.callees, this.survey);
      default:
        return NONE;
    }
  }

  #byIteration(node: ts.Node): readonly string[] {
    const iterated = this.#given.has(ITERATION) ? undefined : iteratedBy(node);
    return iterated === undefined || this.types.iteratesPlainly(iterated) ? NONE : ITERATION;
  }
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
