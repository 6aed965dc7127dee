// Which visitor each kind of node goes to.
import ts from "typescript";
import { isBindCall } from "../analysis/callees.js";
import {
  calleeOf,
  isAssignment,
  isCallee,
  isFn,
  isFunctionLiteral,
  isMemberAccess,
  isSuper,
  isThis,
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
function instrumented(node: ts.Expression, region: Region): Value | undefined {
  const { factory } = ts;
  const { self, superCall } = region.traits;
  if (ts.isOptionalChain(node) && !region.tested.has(node)) return chain(node, region, () => expression(node, region));
  if (isThis(node)) return self ?? { node, stable: true };
  if (ts.isStringLiteral(node) || ts.isNumericLiteral(node) || node.kind === ts.SyntaxKind.NullKeyword)
    return { node, stable: true };
  if (ts.isConditionalExpression(node)) return conditional(node, region);
  if (ts.isNewExpression(node)) return construction(node, region);
  if (ts.isTaggedTemplateExpression(node)) return call(node, region);
  if (ts.isDeleteExpression(node)) return { node: deleting(node, region) };
  if (ts.isAwaitExpression(node)) return { node: awaited(region.value(node.expression), region) };
  if (ts.isYieldExpression(node)) return { node: yielding(node, region) };
  if (ts.isArrayLiteralExpression(node)) return { node: announced(node, region.children(node), region) };
  if (ts.isSpreadElement(node)) {
    return {
      node: factory.updateSpreadElement(node, iterated(node.expression, region.value(node.expression), region)),
    };
  }
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    return { node: factory.updatePrefixUnaryExpression(node, region.test(node.operand)) };
  }
  if (superCall && ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.NewKeyword) {
    return { node: b.member(region.module.call("methods", b.self()), "constructor") };
  }
  return undefined;
}

function expression(node: ts.Expression, region: Region): Value {
  const special = region.instrumented ? instrumented(node, region) : undefined;
  if (special !== undefined) return special;
  if (isWrapper(node)) return wrapped(node, region);
  if (ts.isIdentifier(node)) return identifier(node, region);
  if (isMemberAccess(node))
    return !region.instrumented && isCallee(node) ? { node: plainAccess(node, region) } : memberRead(node, region);
  if (ts.isCallExpression(node)) return callExpression(node, region);
  if (ts.isBinaryExpression(node)) return isAssignment(node) ? assignment(node, region) : binary(node, region);
  if (isUpdate(node)) return update(node, region);
  if (isFunctionLiteral(node)) return { node: functionLiteral(node, region) };
  if (ts.isObjectLiteralExpression(node)) return { node: objectLiteral(node, region) };
  if (ts.isClassExpression(node)) return { node: ordinaryClass(node, region) as ts.ClassExpression };
  return { node: region.children(node) };
}

function other(node: ts.Node, region: Region): ts.VisitResult<ts.Node> {
  const { factory } = ts;
  if (ts.isExpressionStatement(node))
    return factory.updateExpressionStatement(node, region.lower(node.expression).node);
  if (ts.isVariableDeclaration(node)) return variableDeclaration(node, region);
  if (ts.isBlock(node)) return block(node, region);
  if (ts.isReturnStatement(node)) return returning(node, region);
  if (ts.isIfStatement(node)) {
    return factory.updateIfStatement(
      node,
      region.test(node.expression),
      region.one(node.thenStatement),
      region.one(node.elseStatement),
    );
  }
  if (ts.isIterationStatement(node, false) || ts.isSwitchStatement(node)) return breakable(node, region);
  if (ts.isBreakOrContinueStatement(node)) return jump(node, region);
  if (ts.isLabeledStatement(node)) return afterLabels(node, region.children(node), region);
  if (ts.isVariableStatement(node) && needsDisposer(node, region)) return usingStatements(node, region);
  if (ts.isTryStatement(node)) return trying(node, region);
  if (ts.isCaseClause(node)) return factory.updateCaseClause(node, region.value(node.expression), clause(node, region));
  if (ts.isDefaultClause(node)) return factory.updateDefaultClause(node, clause(node, region));
  if (ts.isModuleBlock(node)) return factory.updateModuleBlock(node, statementsIn(node.statements, region));
  if (ts.isFunctionDeclaration(node)) return isFn(node) ? functionDeclaration(node, region) : node;
  if (ts.isClassDeclaration(node))
    return (region.project.layouts.isShared(node) ? sharedClass : ordinaryClass)(node, region);
  if (ts.isExportAssignment(node)) return exportAssignment(node, region);
  return region.children(node);
}

export const dispatch: Dispatch = {
  expression: (node, region) => probedDefault(node, probedOperand(node, expression(node, region), region), region),
  test,
  other,
};
