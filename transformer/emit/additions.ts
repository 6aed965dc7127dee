// `a.total += n` and its kin, on a shared number. They are common enough to get one barrier in place of two.
import ts from "typescript";
import { Addition } from "../../runtime/contract/abi.js";
import { isAssignment, isMemberAccess, unwrap } from "../syntax/nodes.js";
import * as b from "./builder.js";
import * as inline from "./inline.js";
import { fixed, locate, sharedField } from "./members.js";
import type { Region, Value } from "./region.js";

/** It is evaluated before the field is read rather than after, so it must not be able to change the field. */
function isInert(expression: ts.Expression, region: Region): boolean {
  const node = unwrap(expression);
  if (ts.isBinaryExpression(node))
    return !isAssignment(node) && isInert(node.left, region) && isInert(node.right, region);
  return ts.isNumericLiteral(node) || (ts.isIdentifier(node) && region.project.types.isNumber(node));
}

/** For an addition whose value is not used. Without an amount it is `++` or `--`. Undefined if it needs two barriers. */
export function addition(
  target: ts.Node,
  amount: ts.Expression | undefined,
  subtracts: boolean,
  region: Region,
): Value | undefined {
  const { module, project } = region;
  const field = isMemberAccess(target) ? sharedField(target, region) : undefined;
  if (!isMemberAccess(target) || field?.kind !== "Number" || field.readonly || (amount && !isInert(amount, region)))
    return undefined;
  const [read, write] = [project.elision.sharedRead(target, field), project.elision.sharedWrite(target)];
  if (!read.kept || !write.kept || project.elision.isReused(target)) return undefined;
  module.keeps(target, "read", read);
  module.keeps(target, "write", write);
  const steps: ts.Expression[] = [];
  const object = fixed(region.convert(region.lower(target.expression), field.owner), steps, region);
  const [first, again] = region.hold(amount ? region.lower(amount) : { node: b.literal(1), stable: true });
  const given = inline.operand(first, again.node, region);
  const operand = region.keep({ node: given, stable: given === first }, steps).node;
  const operator = b.literal(
    amount ? (subtracts ? Addition.Subtract : Addition.Add) : subtracts ? Addition.Decrement : Addition.Increment,
  );
  const barrier = module.call("addNumber", object, ...locate(field, region), operand, operator);
  const cell = { object, offset: field.offset, isChecked: true };
  return { node: b.sequence(...steps, inline.add(cell, operand, subtracts, barrier, region)) };
}
