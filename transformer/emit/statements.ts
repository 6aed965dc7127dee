// Blocks, loops, jumps and handlers.
import ts from "typescript";
import { isAtomicBlock } from "../syntax/blocks.js";
import { isForAwait } from "../syntax/nodes.js";
import { takeOuterAddresses } from "./addresses.js";
import { closingInside, deferredReturn, forAwait, reenteringAfter, returned, thenReturning } from "./awaits.js";
import { statementsIn } from "./bodies.js";
import * as b from "./builder.js";
import { stepOpening } from "./generators.js";
import { tick } from "./inline.js";
import { loopedOver, takenApart } from "./iteration.js";
import { patternTarget } from "./patterns.js";
import { observes } from "./probes.js";
import type { Region } from "./region.js";
import { retryLoop } from "./transactions.js";

export function block(node: ts.Block, region: Region): ts.Statement {
  const statements = (inner: Region): ts.Statement[] => statementsIn(node.statements, inner);
  if (!isAtomicBlock(node)) return ts.factory.updateBlock(node, statements(region));
  const attempt = (inner: Region): ts.Statement[] => [...takeOuterAddresses(node, inner), ...statements(inner)];
  return ts.setTextRange(b.block(thenReturning(node, retryLoop(node, region, attempt), region)), node);
}

/** Control may enter a switch at any clause, and finds the functions of all of them there. */
export function clause({ statements, parent }: ts.CaseOrDefaultClause, region: Region): ts.Statement[] {
  return statementsIn(
    statements,
    region,
    parent.clauses.flatMap((one) => one.statements),
  );
}

const opened = (opening: ts.Expression[], body: ts.Statement): ts.Block =>
  b.block([...opening.map(b.statement), ...(ts.isBlock(body) ? body.statements : [body])]);

function loopItself(node: ts.IterationStatement, region: Region): ts.Statement {
  const { factory } = ts;
  const body = (): ts.Statement =>
    region.instrumented ? opened([tick(region)], region.one(node.statement)) : region.one(node.statement);
  if (ts.isWhileStatement(node)) return factory.updateWhileStatement(node, region.test(node.expression), body());
  if (ts.isDoStatement(node)) return factory.updateDoStatement(node, body(), region.test(node.expression));
  if (ts.isForStatement(node)) {
    const { initializer, condition, incrementor } = node;
    const start =
      initializer && ts.isExpression(initializer) ? region.lower(initializer).node : region.one(initializer);
    const [test, statement] = [condition && region.test(condition), body()];
    return factory.updateForStatement(node, start, test, incrementor && region.lower(incrementor).node, statement);
  }
  if (isForAwait(node) && region.traits.frame)
    return forAwait(node as ts.ForOfStatement, region.traits.frame, region, body);
  const { initializer, expression } = node as ts.ForInOrOfStatement;
  const source = region.value(expression);
  const target = ts.isExpression(initializer) ? patternTarget(initializer, region) : region.one(initializer);
  if (ts.isForInStatement(node)) return factory.updateForInStatement(node, target, source, body());
  const loop = node as ts.ForOfStatement;
  const items = loopedOver(loop, source, region);
  return factory.updateForOfStatement(loop, loop.awaitModifier, target, items, closingInside(loop, body(), region));
}

/** A loop or a switch, with a label if a jump out of an atomic block needs one. */
export function breakable(node: ts.IterationStatement | ts.SwitchStatement, region: Region): ts.Statement {
  const emitted = ts.isSwitchStatement(node) ? region.children(node) : loopItself(node, region);
  const label = region.module.labels.get(node);
  return afterLabels(node, label ? ts.factory.createLabeledStatement(label, emitted) : emitted, region);
}

/** However a `for await` ends, it has just awaited. Nothing may come between a loop and its labels. */
export function afterLabels(node: ts.Statement, emitted: ts.Statement, region: Region): ts.Statement {
  let loop = node;
  while (ts.isLabeledStatement(loop)) loop = loop.statement;
  return isForAwait(loop) && !ts.isLabeledStatement(node.parent) ? reenteringAfter([emitted], region)[0] : emitted;
}

/** Without a label, a jump out of an atomic block would stop at the retry loop. */
export function jump(node: ts.BreakOrContinueStatement, { module }: Region): ts.Statement {
  const isTarget = (ancestor: ts.Node): boolean =>
    ts.isIterationStatement(ancestor, false) || (ts.isBreakStatement(node) && ts.isSwitchStatement(ancestor));
  const target = ts.findAncestor(node, isTarget);
  if (
    node.label ||
    !target ||
    ts.findAncestor(node, (ancestor) => isTarget(ancestor) || isAtomicBlock(ancestor)) === target
  )
    return node;
  // esbuild cannot continue a loop by the outer of two labels.
  const own = ts.isLabeledStatement(target.parent) ? b.id(target.parent.label.text) : undefined;
  const label = own ?? module.labels.get(target) ?? module.name("$outer");
  if (own === undefined) module.labels.set(target, label);
  return ts.isBreakStatement(node)
    ? ts.factory.updateBreakStatement(node, label)
    : ts.factory.updateContinueStatement(node, label);
}

export function returning(node: ts.ReturnStatement, region: Region): ts.Statement {
  if (node.expression === undefined) return node;
  const value = returned(node.expression, region);
  const replacesInstance =
    region.instrumented && ts.isConstructorDeclaration(ts.findAncestor(node, ts.isFunctionLike) ?? node);
  return (
    deferredReturn(node, value, region) ??
    ts.factory.updateReturnStatement(node, replacesInstance ? region.module.call("existing", value) : value)
  );
}

/** A pattern is bound in the body instead, where what it reads can be probed. */
function catching(
  original: ts.CatchClause,
  emitted: ts.CatchClause,
  entry: ts.Expression[],
  region: Region,
): ts.CatchClause {
  const { factory } = ts;
  const { variableDeclaration: declaration, block } = emitted;
  const pattern = original.variableDeclaration?.name;
  if (!observes(region) || !declaration || !pattern || ts.isIdentifier(pattern)) {
    return factory.updateCatchClause(emitted, declaration, opened(entry, block));
  }
  const error = region.module.name("$error");
  const binding = b.declare("let", [declaration.name, takenApart(pattern, pattern, error, region)]);
  return factory.createCatchClause(error, opened(entry, b.block([...binding, block])));
}

/** Neither handler may see a restart. */
export function trying(node: ts.TryStatement, region: Region): ts.Statement {
  const { factory } = ts;
  const { module } = region;
  const emitted = region.children(node);
  if (!region.instrumented) return emitted;
  const { tryBlock, catchClause, finallyBlock } = emitted;
  const opening = stepOpening(node, region);
  const entry = region.traits.frame
    ? [...opening, module.call("rethrowRestart")]
    : [module.call("rethrowRestart"), ...opening];
  const caught = catchClause && catching(node.catchClause as ts.CatchClause, catchClause, entry, region);
  const always = finallyBlock && b.block([b.when(b.not(module.call("doomed")), opened(opening, finallyBlock))]);
  return factory.updateTryStatement(emitted, tryBlock, caught, always);
}
