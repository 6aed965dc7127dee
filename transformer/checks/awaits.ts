// Reports the awaits that no transaction can make.
import ts from "typescript";
import type { Project } from "../analysis/project.js";
import { messages } from "../diagnostics.js";
import { isAsyncCode } from "../syntax/blocks.js";
import { awaits, isAwaitUsing, isFn, walk } from "../syntax/nodes.js";

const SYNCHRONOUS = /^(root|beforeCommit|openNested|untracked)$/;

/** The first await that surely follows a call, or surely takes its result. */
function awaitAfter(call: ts.Node, transaction: ts.Node): ts.Node | undefined {
  let statement: ts.Node = call;
  for (; !ts.isStatement(statement) && statement.parent !== transaction; statement = statement.parent) {
    if (ts.isAwaitExpression(statement.parent)) return statement.parent;
    if (ts.isConditionalExpression(statement.parent) || ts.isBinaryExpression(statement.parent)) return undefined;
  }
  let found: ts.Node | undefined;
  for (const later of ts.isBlock(statement.parent)
    ? statement.parent.statements.filter(({ pos }) => pos >= statement.end)
    : []) {
    walk(later, (node) => {
      if (awaits(node)) found ??= node;
      return !isFn(node);
    });
  }
  return found;
}

export function checkAwaits({ survey, spellings, callees, variables, reach, diagnostics }: Project): void {
  for (const call of survey.apiCalls) {
    const name = spellings.apiCalled(call) ?? "";
    if (SYNCHRONOUS.test(name) && call.arguments.length > 0) {
      const body = call.arguments[call.arguments.length - 1];
      const callee = callees.resolve(body);
      const problem = messages.cannotAwait(
        `in the function given to ${name}()`,
        "Await before the call, and pass a synchronous function.",
      );
      if (callee.kind === "project" && isAsyncCode(callee.target)) diagnostics.report(body, problem);
    }
    const scope = variables.scopeOf(call);
    const late =
      name === "irrevocable" && spellings.isTransaction(scope) && isAsyncCode(scope) && awaitAfter(call, scope);
    if (late) {
      const fix =
        "Call irrevocable() after the last await. I/O that is awaited and must happen once belongs after the commit.";
      diagnostics.report(
        late,
        messages.cannotAwait("after irrevocable(), since it holds the heap's lock from then on", fix),
      );
    }
  }
  for (const unit of [...reach.units.keys()].filter(isAsyncCode)) {
    walk(unit, (node) => {
      const isUnwrappable =
        isAwaitUsing(node) && !(ts.isVariableStatement(node.parent) && ts.isBlock(node.parent.parent));
      if (isUnwrappable)
        diagnostics.report(
          node,
          messages.cannotAwait("a disposal declared here", "Move `await using` into a block of its own."),
        );
      return node === unit || !isFn(node);
    });
  }
}
