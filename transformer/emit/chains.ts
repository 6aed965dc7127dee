// An optional chain becomes its tests, and then the same chain without them, in which each link can get its barrier.
import ts from "typescript";
import { isMemberAccess, isSuper, unwrap } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { accessOn, sharedField } from "./members.js";
import type { Region, Value } from "./region.js";

function evaluate(node: ts.Expression, value: Value, region: Region): ts.Expression {
  const [first, again] = region.hold(value);
  region.evaluated.set(node, again);
  return first;
}

/** What stands before a `?.`. A method is taken from an object that the call will need again. */
function tested(link: ts.OptionalChain, region: Region): ts.Expression {
  const callee = unwrap(link.expression);
  if (!ts.isCallExpression(link) || !isMemberAccess(callee) || sharedField(callee, region)) {
    return evaluate(link.expression, region.lower(link.expression), region);
  }
  const { expression: object } = callee;
  const receiver = isSuper(object) ? object : evaluate(object, { node: region.value(object) }, region);
  return evaluate(callee, { node: accessOn(receiver, callee, region) }, region);
}

/** `rest` emits the chain once the tests have passed, and `otherwise` is its value when one fails. */
export function chain(last: ts.OptionalChain, region: Region, rest: () => Value, otherwise = b.nothing()): Value {
  const links: ts.OptionalChain[] = [];
  for (let link: ts.Expression = last; ts.isOptionalChain(link); link = link.expression) links.unshift(link);
  for (const link of links) region.tested.add(link);
  const test = links
    .filter((link) => !ts.isNonNullExpression(link) && link.questionDotToken !== undefined)
    .map((link) => b.binary(tested(link, region), ts.SyntaxKind.EqualsEqualsToken, b.literal(null)))
    .reduce((left, right) => b.binary(left, ts.SyntaxKind.BarBarToken, right));
  const { node, bare } = rest();
  return { node: b.parenthesized(b.conditional(test, otherwise, node)), bare };
}
