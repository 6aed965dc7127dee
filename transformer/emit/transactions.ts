// The retry loop. runtime/transaction/attempt.ts describes its three calls.
import ts from "typescript";
import type { Transaction } from "../analysis/spellings.js";
import type { Variable } from "../analysis/variables.js";
import * as b from "./builder.js";
import { Mode, type Region } from "./region.js";

/** `body` emits what each attempt runs. */
export function retryLoop(
  transaction: Transaction,
  outer: Region,
  body: (region: Region) => ts.Statement[],
): ts.Statement[] {
  const { factory } = ts;
  const { module, project } = outer;
  const region = outer.within({ mode: Mode.Open, resumable: false });
  const attempt = region.withTemporaries(body(region));

  // A parameter that each attempt copies is never assigned.
  const saved = project.variables
    .savedBy(transaction)
    .filter((name) => !region.addresses.has(project.variables.declarationOf(name) as Variable))
    .map((name) => [module.name(`${name.text}$saved`), name] as const);
  const [scope, thrown, error] = ["$scope", "$thrown", "$error"].map((name) =>
    module.nameFor(name, module.file, () => module.name(name)),
  );
  const at = (node: ts.Expression): ts.Expression => b.standingFor(transaction, node);

  const again = b.block([
    ...saved.map(([copy, name]) => b.statement(b.assign(name, copy))),
    b.statement(at(module.call("rerun", thrown))),
    factory.createContinueStatement(),
  ]);
  const loop = b.block([
    ...b.declare("const", [scope, at(module.call("begin", module.site(transaction)))]),
    ...b.declare("let", [thrown]),
    factory.createTryStatement(
      b.block([...attempt, factory.createBreakStatement()]),
      factory.createCatchClause(error, b.block([b.statement(b.assign(thrown, b.array(error)))])),
      b.block([
        b.statement(b.assign(b.member(module.runtime("tx"), "closing"), scope)),
        b.when(b.not(at(module.call("end", scope, thrown))), again),
      ]),
    ),
  ]);
  return [...b.declare("const", ...saved), factory.createForStatement(undefined, undefined, undefined, loop)];
}
