// Which visitor each kind of node goes to.
import ts from "typescript";
import { isBindCall } from "../analysis/callees.js";
import type { AnyNode, Expression } from "../syntax/kinds.js";
import {
  calleeOf,
  isAssignment,
  isCallee,
  isFn,
  isMemberAccess,
  isSuper,
  isUpdate,
  isWrapper,
  type MemberAccess,
  unwrap,
} from "../syntax/nodes.js";
import { announced, construction } from "./allocations.js";
import { assignment, deletion, update } from "./assignments.js";
import { awaited, needsDisposer, usingStatements } from "./awaits.js";
import { statementsIn } from "./bodies.js";
import * as b from "./builder.js";
import { call } from "./calls.js";
import { chain } from "./chains.js";
import { ordinaryClass } from "./classes.js";
import { exportAssignment, variableDeclaration } from "./declarations.js";
import { functionDeclaration, functionLiteral } from "./functions.js";
import { yielding } from "./generators.js";
import { iterated, probedDefault } from "./iteration.js";
import { jsx, jsxTag } from "./jsx.js";
import { identifier, memberRead, plainAccess } from "./members.js";
import { objectLiteral } from "./objects.js";
import { binary, conditional, test } from "./operators.js";
import { probedOperand } from "./probes.js";
import type { Dispatch, Region, Value } from "./region.js";
import { sharedClass } from "./shared-classes.js";
import { spelling } from "./spellings.js";
import { afterLabels, block, breakable, clause, jump, returning, trying } from "./statements.js";
import { plainName } from "./twins.js";

function callExpression(node: ts.CallExpression, region: Region): Value {
  const spelt = spelling(node, region);
  if (spelt !== undefined) return { node: spelt };
  if (isSuper(node.expression)) return { node: region.traits.superCall?.(node, region) ?? region.children(node) };
  if (region.instrumented) return call(node, region);
  const hot = region.project.hotCalls.targets.get(node);
  if (hot !== undefined)
    return { node: b.call(plainName(hot, region.module), ...node.arguments.map((one) => region.value(one))) };
  if (!isBindCall(node) || !region.project.reach.bindCalls.has(node)) return { node: region.children(node) };
  const operands = [(calleeOf(node) as MemberAccess).expression, ...node.arguments];
  return { node: region.module.call("bind", ...operands.map((operand) => region.value(operand))) };
}

function wrapped(node: ts.Expression & { expression: ts.Expression }, region: Region): Value {
  if (!region.instrumented) return { node: region.children(node) };
  const value = region.lower(node.expression);
  if (value.node === node.expression && !value.bare) return { ...value, node };
  return ts.isParenthesizedExpression(node) && !value.stable ? { ...value, node: b.parenthesized(value.node) } : value;
}

function deleting(node: ts.DeleteExpression, region: Region): ts.Expression {
  const access = unwrap(node.expression);
  if (!isMemberAccess(access)) return region.children(node);
  const deleted = (): Value => ({ node: deletion(access, region) });
  return (ts.isOptionalChain(access) ? chain(access, region, deleted, b.literal(true)) : deleted()).node;
}

/** The expressions that change only where there are barriers. */
function instrumented(node: Expression, region: Region): Value | undefined {
  const { factory } = ts;
  if (ts.isOptionalChain(node) && !region.tested.has(node)) return chain(node, region, () => expression(node, region));
  switch (node.kind) {
    case ts.SyntaxKind.ThisKeyword:
      return region.traits.self ?? { node, stable: true };
    case ts.SyntaxKind.StringLiteral:
    case ts.SyntaxKind.NumericLiteral:
    case ts.SyntaxKind.NullKeyword:
      return { node, stable: true };
    case ts.SyntaxKind.ConditionalExpression:
      return conditional(node, region);
    case ts.SyntaxKind.NewExpression:
      return construction(node, region);
    case ts.SyntaxKind.TaggedTemplateExpression:
      return call(node, region);
    case ts.SyntaxKind.DeleteExpression:
      return { node: deleting(node, region) };
    case ts.SyntaxKind.AwaitExpression:
      return { node: awaited(region.value(node.expression), region) };
    case ts.SyntaxKind.YieldExpression:
      return { node: yielding(node, region) };
    case ts.SyntaxKind.ArrayLiteralExpression:
      return { node: announced(node, region.children(node), region) };
    case ts.SyntaxKind.SpreadElement:
      return {
        node: factory.updateSpreadElement(node, iterated(node.expression, region.value(node.expression), region)),
      };
    case ts.SyntaxKind.JsxElement:
    case ts.SyntaxKind.JsxSelfClosingElement:
    case ts.SyntaxKind.JsxFragment:
      return { node: jsx(node, region) };
    case ts.SyntaxKind.PrefixUnaryExpression:
      if (node.operator !== ts.SyntaxKind.ExclamationToken) return undefined;
      return { node: factory.updatePrefixUnaryExpression(node, region.test(node.operand)) };
    case ts.SyntaxKind.MetaProperty:
      if (!region.traits.superCall || node.keywordToken !== ts.SyntaxKind.NewKeyword) return undefined;
      return { node: b.member(region.module.call("methods", b.self()), "constructor") };
    default:
      return undefined;
  }
}

function expression(node: Expression, region: Region): Value {
  const special = region.instrumented ? instrumented(node, region) : undefined;
  if (special !== undefined) return special;
  switch (node.kind) {
    case ts.SyntaxKind.Identifier:
      return identifier(node, region);
    case ts.SyntaxKind.PropertyAccessExpression:
    case ts.SyntaxKind.ElementAccessExpression:
      return !region.instrumented && isCallee(node) ? { node: plainAccess(node, region) } : memberRead(node, region);
    case ts.SyntaxKind.CallExpression:
      return callExpression(node, region);
    case ts.SyntaxKind.BinaryExpression:
      return isAssignment(node) ? assignment(node, region) : binary(node, region);
    case ts.SyntaxKind.ArrowFunction:
    case ts.SyntaxKind.FunctionExpression:
      return { node: functionLiteral(node, region) };
    case ts.SyntaxKind.ObjectLiteralExpression:
      return { node: objectLiteral(node, region) };
    case ts.SyntaxKind.ClassExpression:
      return { node: ordinaryClass(node, region) as ts.ClassExpression };
    default:
      if (isWrapper(node)) return wrapped(node, region);
      return isUpdate(node) ? update(node, region) : { node: region.children(node) };
  }
}

function other(node: AnyNode, region: Region): ts.VisitResult<ts.Node> {
  const { factory } = ts;
  switch (node.kind) {
    case ts.SyntaxKind.ExpressionStatement:
      return factory.updateExpressionStatement(node, region.lower(node.expression).node);
    case ts.SyntaxKind.VariableStatement:
      return needsDisposer(node, region) ? usingStatements(node, region) : region.children(node);
    case ts.SyntaxKind.VariableDeclaration:
      return variableDeclaration(node, region);
    case ts.SyntaxKind.Block:
      return block(node, region);
    case ts.SyntaxKind.ReturnStatement:
      return returning(node, region);
    case ts.SyntaxKind.IfStatement:
      return factory.updateIfStatement(
        node,
        region.test(node.expression),
        region.one(node.thenStatement),
        region.one(node.elseStatement),
      );
    case ts.SyntaxKind.DoStatement:
    case ts.SyntaxKind.WhileStatement:
    case ts.SyntaxKind.ForStatement:
    case ts.SyntaxKind.ForInStatement:
    case ts.SyntaxKind.ForOfStatement:
    case ts.SyntaxKind.SwitchStatement:
      return breakable(node, region);
    case ts.SyntaxKind.BreakStatement:
    case ts.SyntaxKind.ContinueStatement:
      return jump(node, region);
    case ts.SyntaxKind.LabeledStatement:
      return afterLabels(node, region.children(node), region);
    case ts.SyntaxKind.TryStatement:
      return trying(node, region);
    case ts.SyntaxKind.CaseClause:
      return factory.updateCaseClause(node, region.value(node.expression), clause(node, region));
    case ts.SyntaxKind.DefaultClause:
      return factory.updateDefaultClause(node, clause(node, region));
    case ts.SyntaxKind.ModuleBlock:
      return factory.updateModuleBlock(node, statementsIn(node.statements, region));
    case ts.SyntaxKind.FunctionDeclaration:
      return isFn(node) ? functionDeclaration(node, region) : node;
    case ts.SyntaxKind.ClassDeclaration:
      return (region.project.layouts.isShared(node) ? sharedClass : ordinaryClass)(node, region);
    case ts.SyntaxKind.JsxOpeningElement:
    case ts.SyntaxKind.JsxClosingElement:
      return jsxTag(node, region);
    case ts.SyntaxKind.ExportAssignment:
      return exportAssignment(node, region);
    default:
      return region.children(node);
  }
}

export const dispatch: Dispatch = {
  expression: (node, region) =>
    probedDefault(node, probedOperand(node, expression(node as Expression, region), region), region),
  test,
  other: (node, region) => other(node as AnyNode, region),
};
