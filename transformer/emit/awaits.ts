// Everything that awaits, in code that an async transaction can reach. runtime/async/frames.ts describes the calls.
import ts from "typescript";
import { isThenable } from "../analysis/asynchrony.js";
import { isUnknown } from "../analysis/types.js";
import { type Fn, isAwaitUsing, isFn, isGenerator } from "../syntax/nodes.js";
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

/** What a function returns. */
export function returned(expression: ts.Expression, region: Region): ts.Expression {
  const { frame, awaitsResult, result } = region.traits;
  const value = region.as(expression, result);
  if (frame === undefined) return value;
  const { types } = region.project;
  const type = types.at(expression);
  const mayBePromise = isThenable(type, types) || types.alternatives(type).some(isUnknown);
  if (awaitsResult) return mayBePromise ? awaited(value, region) : value;
  // An async generator awaits what it returns.
  const fn = ts.findAncestor(expression.parent, isFn) as Fn;
  return isGenerator(fn) ? region.module.call("depart", frame, value) : value;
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
