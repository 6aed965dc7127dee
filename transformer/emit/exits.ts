// A `return`, `break` or `continue` that leaves a transaction has to wait for the commit. A `finally` block would see to
// that, but with one in a loop V8 no longer treats the module's constants as constants, anywhere in the loop.
import ts from "typescript";
import * as b from "./builder.js";
import type { Module } from "./module.js";

export interface Exits {
  /** The variables that remember the exit. */
  readonly bindings: b.Binding[];
  /** It always runs to its end, or throws. */
  readonly body: ts.Statement[];
  /** Takes the exit that the body came to, if any. */
  readonly taken: ts.Statement[];
}

interface Exit {
  readonly label: ts.Identifier;
  readonly result: ts.Identifier | undefined;
  readonly statement: ts.Statement;
}

/** For statements that have been emitted, in which every jump that leaves them has a label. */
export function deferExits(statements: readonly ts.Statement[], module: Module): Exits {
  const { factory } = ts;
  const exits = new Map<unknown, Exit>();
  const ownLabels: string[] = [];
  let finallyBlock: ts.Node | undefined;

  function returning(node: ts.ReturnStatement): ts.Statement {
    // One in a `finally` block can be cancelled, and must not have overwritten the result that it was to replace.
    const key = finallyBlock ?? "return";
    if (!exits.has(key)) {
      const result = module.name("$result");
      exits.set(key, { label: module.name("$return"), result, statement: b.returns(result) });
    }
    const { label, result } = exits.get(key) as Exit;
    const kept = b.statement(b.assign(result as ts.Identifier, node.expression ?? b.nothing()));
    return b.block([ts.setSourceMapRange(kept, ts.getSourceMapRange(node)), factory.createBreakStatement(label)]);
  }

  function jumping(node: ts.BreakOrContinueStatement): ts.Statement {
    if (node.label === undefined || ownLabels.includes(node.label.text)) return node;
    const key = `${node.kind} ${node.label.text}`;
    if (!exits.has(key)) exits.set(key, { label: module.name("$jump"), result: undefined, statement: node });
    return factory.createBreakStatement((exits.get(key) as Exit).label);
  }

  function visit(node: ts.Node): ts.Node {
    if (ts.isExpression(node) || ts.isFunctionLike(node) || ts.isClassLike(node)) return node;
    if (ts.isReturnStatement(node)) return returning(node);
    if (ts.isBreakOrContinueStatement(node)) return jumping(node);
    if (ts.isLabeledStatement(node)) ownLabels.push(node.label.text);
    const outer = finallyBlock;
    const visitChild = (child: ts.Node): ts.Node => {
      finallyBlock = ts.isTryStatement(node) && child === node.finallyBlock ? child : outer;
      return visit(child);
    };
    const visited = ts.visitEachChild(node, visitChild, module.context);
    finallyBlock = outer;
    if (ts.isLabeledStatement(node)) ownLabels.pop();
    return visited;
  }

  let body = statements.map(visit) as ts.Statement[];
  if (exits.size === 0) return { bindings: [], body, taken: [] };

  // The exit is noted only once its jump has arrived, since a `finally` block on the way may choose another.
  const [exit, done] = [module.name("$exit"), module.name("$done")];
  const all = [...exits.values()];
  all.forEach(({ label }, index) => {
    const left = factory.createLabeledStatement(label, b.block([...body, factory.createBreakStatement(done)]));
    body = [left, b.statement(b.assign(exit, b.literal(index)))];
  });
  return {
    bindings: [[exit], ...all.flatMap(({ result }): b.Binding[] => (result ? [[result]] : []))],
    body: [factory.createLabeledStatement(done, b.block(body))],
    taken: all.map(({ statement }, index) => b.when(factory.createStrictEquality(exit, b.literal(index)), statement)),
  };
}
