// The retry loop. runtime/transaction/attempt.ts describes its three calls.
import ts from "typescript";
import type { Transaction } from "../analysis/spellings.js";
import type { Variable } from "../analysis/variables.js";
import { isAsyncCode } from "../syntax/blocks.js";
import * as b from "./builder.js";
import { deferExits } from "./exits.js";
import { bindingsOf, type Copies, Mode, type Region, SYNCHRONOUS } from "./region.js";

/** Each variable that the loop restores, after the name of its copy. A parameter that each attempt copies is never assigned. */
function savedVariables(
  transaction: Transaction,
  { module, project, addresses }: Region,
): (readonly [ts.Identifier, ts.Identifier])[] {
  return project.variables
    .savedBy(transaction)
    .filter((name) => !addresses.has(project.variables.declarationOf(name) as Variable))
    .map((name) => [module.name(`${name.text}$saved`), name] as const);
}

/** runtime/async/transaction.ts describes this one. */
function asyncRetryLoop(
  transaction: Transaction,
  outer: Region,
  body: (region: Region) => ts.Statement[],
): ts.Statement[] {
  const { factory } = ts;
  const { module } = outer;
  const [own, wait, thrown, error] = ["$transaction", "$wait", "$thrown", "$error"].map((name) => module.name(name));
  const region = outer.within({ mode: Mode.Open, resumable: true, frame: b.member(own, "frame"), awaitsResult: true });
  const attempt = region.withTemporaries(body(region));
  const saved = savedVariables(transaction, region);
  const step = (name: string, ...args: ts.Expression[]): ts.Expression =>
    b.standingFor(transaction, b.call(b.member(own, name), ...args));

  const again = b.block([
    ...saved.map(([copy, name]) => b.statement(b.assign(name, copy))),
    factory.createContinueStatement(),
  ]);
  const loop = b.block([
    ...b.declare("let", [wait], [thrown]),
    factory.createWhileStatement(
      b.parenthesized(b.assign(wait, step("prepare"))),
      b.statement(factory.createAwaitExpression(wait)),
    ),
    factory.createTryStatement(
      b.block([b.statement(step("attempt")), ...attempt, factory.createBreakStatement()]),
      factory.createCatchClause(error, b.block([b.statement(b.assign(thrown, b.array(error)))])),
      b.block([b.when(b.not(step("close", thrown)), again)]),
    ),
  ]);
  const opened = module.call(
    "open",
    module.site(transaction),
    module.place(transaction),
    ...(outer.traits.frame ? [outer.traits.frame] : []),
  );
  return [
    ...b.declare("const", ...saved, [own, b.standingFor(transaction, opened)]),
    factory.createForStatement(undefined, undefined, undefined, loop),
  ];
}

/** `body` emits what each attempt runs. */
export function retryLoop(
  transaction: Transaction,
  outer: Region,
  body: (region: Region) => ts.Statement[],
): ts.Statement[] {
  const { factory } = ts;
  const { module, project } = outer;
  if (isAsyncCode(transaction)) return asyncRetryLoop(transaction, outer, body);
  const copies: Copies = new Map();
  const region = outer.within({ mode: Mode.Open, copies }, SYNCHRONOUS);
  const attempt = region.withTemporaries(body(region));

  const saved = savedVariables(transaction, region);
  // An async transaction may be waiting for one of them to change.
  if (project.observesReads && saved.some(([, name]) => project.variables.isCaptured(name)))
    attempt.unshift(b.statement(module.call("assignsVariables")));
  const [scope, thrown, error] = ["$scope", "$thrown", "$error"].map((name) =>
    module.nameFor(name, module.file, () => module.name(name)),
  );
  const at = (node: ts.Expression): ts.Expression => b.standingFor(transaction, node);
  const closing = b.statement(b.assign(b.member(region.constant("tx"), "closing"), scope));

  const exits = deferExits(attempt, module);
  const loop = b.block([
    ...b.declare("const", [scope, at(module.call("begin", module.site(transaction)))]),
    ...b.declare("let", [thrown], ...exits.bindings),
    factory.createTryStatement(
      b.block(exits.body),
      // Even making an array can overflow the stack.
      factory.createCatchClause(error, b.block([closing, b.statement(b.assign(thrown, b.array(error)))])),
      undefined,
    ),
    closing,
    b.when(b.isTrue(at(module.call("end", scope, thrown))), b.block([...exits.taken, factory.createBreakStatement()])),
    ...saved.map(([copy, name]) => b.statement(b.assign(name, copy))),
    b.statement(at(module.call("rerun", thrown))),
  ]);
  return [
    ...b.declare("const", ...saved, ...bindingsOf(copies)),
    factory.createForStatement(undefined, undefined, undefined, loop),
  ];
}
