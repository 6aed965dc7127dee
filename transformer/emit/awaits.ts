// Everything that awaits, in code that an async transaction can reach. runtime/async/frames.ts describes the calls.
import ts from "typescript";
import { isAsyncCode, isAtomicBlock } from "../syntax/blocks.js";
import { contains, type Fn, isAsync, isAwaitUsing, isFn, isGenerator } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { takenApart } from "./iteration.js";
import { patternTarget } from "./patterns.js";
import type { Region } from "./region.js";

/** The body of an async function, with a frame. */
export function carrying(fn: Fn, outer: Region, body: (region: Region) => ts.Statement[]): ts.Statement[] {
  const { factory } = ts;
  const { module } = outer;
  const [frame, error] = [module.name("$frame"), module.name("$error")];
  const region = outer.within({ resumable: true, frame });
  const escaped = b.statement(factory.createAwaitExpression(module.call("escape", frame, error)));
  return [
    ...b.declare("const", [frame, module.call("carry", module.place(fn))]),
    factory.createTryStatement(
      b.block(region.withTemporaries(body(region))),
      factory.createCatchClause(error, b.block([escaped])),
      b.block([b.statement(module.call("exit", frame))]),
    ),
  ];
}

export function awaited(value: ts.Expression, { module, traits: { frame } }: Region): ts.Expression {
  if (frame === undefined) return ts.factory.createAwaitExpression(value);
  return module.call("resume", frame, ts.factory.createAwaitExpression(module.call("suspend", frame, value)));
}

/** What a function returns, of a value that may be a promise unless it is known to be primitive. */
function settled(value: ts.Expression, isPrimitive: boolean, at: ts.Node, region: Region): ts.Expression {
  const { module, traits } = region;
  if (traits.frame === undefined) return value;
  // An async generator awaits whatever it returns.
  if (!traits.awaitsResult && isGenerator(ts.findAncestor(at.parent, isFn) as Fn))
    return module.call("depart", traits.frame, value);
  if (isPrimitive) return value;
  if (!traits.awaitsResult) return module.call("adopt", value);
  const [first, { node }] = region.hold({ node: value });
  return b.conditional(module.call("isThenable", first), awaited(node, region), node);
}

export function returned(expression: ts.Expression, region: Region): ts.Expression {
  const { frame, result } = region.traits;
  const value = region.as(expression, result);
  return frame ? settled(value, region.project.types.isPrimitive(expression), expression, region) : value;
}

/** Whether what an atomic block returns may be awaited, which must not happen until the block has ended. */
function defersReturn(block: ts.Node): boolean {
  const fn = ts.findAncestor(block, isFn);
  if (!isAtomicBlock(block) || fn === undefined || !isAsync(fn)) return false;
  const returnsValue = (node: ts.Node): boolean => ts.isReturnStatement(node) && node.expression !== undefined;
  return (isGenerator(fn) || !isAsyncCode(block)) && contains(block, returnsValue, isFn);
}

const exitNames = (block: ts.Node, { module }: Region): ts.Identifier[] =>
  ["$result", "$returned", "$ended"].map((name) => module.nameFor(name, block, () => module.name(name)));

/** What takes the place of `return value` at a node, if the nearest atomic block has to end first. */
export function deferredReturn(at: ts.Node, value: ts.Expression, region: Region): ts.Statement | undefined {
  const block = ts.findAncestor(at.parent, (node) => isFn(node) || isAtomicBlock(node));
  if (block === undefined || !defersReturn(block)) return undefined;
  const [result, label] = exitNames(block, region);
  return b.block([b.statement(b.assign(result, value)), ts.factory.createBreakStatement(label)]);
}

/** The loop of an atomic block, and then the return that it deferred, if any. */
export function thenReturning(block: ts.Block, loop: ts.Statement[], region: Region): ts.Statement[] {
  const { factory } = ts;
  if (!defersReturn(block)) return loop;
  const [result, hasReturned, hasEnded] = exitNames(block, region);
  const value = settled(result, false, block, region);
  const attempts = factory.createLabeledStatement(
    hasReturned,
    b.block([...loop, factory.createBreakStatement(hasEnded)]),
  );
  const exit = deferredReturn(block, value, region) ?? b.returns(value);
  return [...b.declare("let", [result]), factory.createLabeledStatement(hasEnded, b.block([attempts, exit]))];
}

/** An async generator that is suspended in a `for...of` may be resumed only to close the loop's iterator. */
export function closingInside(loop: ts.ForOfStatement, body: ts.Statement, region: Region): ts.Statement {
  const fn = ts.findAncestor(loop, isFn);
  return region.traits.frame && fn && isGenerator(fn) ? b.block(reenteringAfter([body], region)) : body;
}

export function asyncYield(node: ts.YieldExpression, frame: ts.Expression, region: Region): ts.Expression {
  const { module } = region;
  const value = node.expression ? region.value(node.expression) : b.nothing();
  const operand = node.asteriskToken
    ? module.call("asyncIterable", frame, value, module.place(node), b.literal(true))
    : module.call("depart", frame, value);
  return module.call("reenter", frame, ts.factory.updateYieldExpression(node, node.asteriskToken, operand));
}

/** For statements that await as they end, however they end. */
export function reenteringAfter(statements: ts.Statement[], { module, traits: { frame } }: Region): ts.Statement[] {
  if (frame === undefined) return statements;
  return [
    ts.factory.createTryStatement(
      b.block(statements),
      undefined,
      b.block([b.statement(module.call("reenter", frame))]),
    ),
  ];
}

/** The loop's own target would be assigned before the frame is running again. */
export function forAwait(
  loop: ts.ForOfStatement,
  frame: ts.Expression,
  region: Region,
  body: () => ts.Statement,
): ts.Statement {
  const { factory } = ts;
  const { module } = region;
  const { initializer, expression } = loop;
  const source = module.call("asyncIterable", frame, region.value(expression), module.place(expression));
  const item = module.name("$item");
  const value = module.call("reenter", frame, item);
  let binding: ts.Statement;
  if (ts.isVariableDeclarationList(initializer)) {
    const [{ name }] = initializer.declarations;
    const bound = ts.isIdentifier(name) ? value : takenApart(name, name, value, region);
    const declaration = factory.createVariableDeclaration(region.one(name), undefined, undefined, bound);
    binding = factory.createVariableStatement(
      undefined,
      factory.updateVariableDeclarationList(initializer, [declaration]),
    );
  } else {
    binding = b.statement(b.sequence(value, b.assign(patternTarget(initializer, region), item)));
  }
  const head = factory.createVariableDeclarationList([factory.createVariableDeclaration(item)], ts.NodeFlags.Const);
  return factory.updateForOfStatement(loop, loop.awaitModifier, head, source, b.block([binding, body()]));
}

export const disposesAsynchronously = (node: ts.Node): boolean =>
  ts.isVariableStatement(node) && isAwaitUsing(node.declarationList);

export const needsDisposer = ({ declarationList }: ts.VariableStatement, { traits }: Region): boolean =>
  traits.frame !== undefined && (declarationList.flags & ts.NodeFlags.Using) !== 0;

/** Each resource becomes a constant, followed by a stand-in that disposes of it inside the transaction. */
export function usingStatements({ declarationList }: ts.VariableStatement, region: Region): ts.Statement[] {
  const { factory } = ts;
  const { module, traits } = region;
  const isAwaited = isAwaitUsing(declarationList);
  return declarationList.declarations.flatMap((declaration) => {
    const name = declaration.name as ts.Identifier;
    const disposer = module.call(
      "disposer",
      traits.frame as ts.Expression,
      b.id(name.text),
      b.literal(isAwaited),
      module.place(declaration),
    );
    const standIn = factory.createVariableDeclaration(module.name("$disposer"), undefined, undefined, disposer);
    return [
      ...b.declare("const", [name, region.value(declaration.initializer as ts.Expression)]),
      factory.createVariableStatement(
        undefined,
        factory.createVariableDeclarationList([standIn], isAwaited ? ts.NodeFlags.AwaitUsing : ts.NodeFlags.Using),
      ),
    ];
  });
}
