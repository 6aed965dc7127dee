// A `@joining` method has no scope of its own to roll back, and any call in it can overflow the stack.
import ts from "typescript";
import { Overflow, OVERFLOW_MESSAGE } from "../../runtime/contract/abi.js";
import type { Fn } from "../syntax/nodes.js";
import * as b from "./builder.js";
import type { Region } from "./region.js";

/** Makes an overflow in the statements doom the scope around them, so that no `catch` can go on with half of them. */
export function joined(fn: Fn, statements: ts.Statement[], region: Region): ts.Statement[] {
  if (ts.isGetAccessor(fn)) return statements;
  const { factory } = ts;
  const error = region.module.name("$error");
  const field = (name: string): ts.Expression => b.member(region.constant("tx"), name);
  const isOverflow = factory.createLogicalAnd(
    factory.createStrictEquality(b.optionalIndex(error, b.literal("message")), b.literal(OVERFLOW_MESSAGE)),
    b.not(factory.createBitwiseAnd(field("flags"), b.literal(Overflow.Flag))),
  );
  const doom = b.sequence(
    b.binary(field("flags"), ts.SyntaxKind.BarEqualsToken, b.literal(Overflow.Flag)),
    b.assign(field("cause"), b.literal(Overflow.Cause)),
  );
  const handler = b.block([b.when(isOverflow, b.statement(doom)), factory.createThrowStatement(error)]);
  return [factory.createTryStatement(b.block(statements), factory.createCatchClause(error, handler), undefined)];
}
