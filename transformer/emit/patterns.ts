// The targets of destructuring assignments, and of `for...of` and `for...in`.
import ts from "typescript";
import { unwrap } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { plainAccess } from "./members.js";
import { logVariable, nativeTarget, placeOf, type Target } from "./places.js";
import type { Region } from "./region.js";

export const isPattern = (node: ts.Node): node is ts.ArrayLiteralExpression | ts.ObjectLiteralExpression =>
  ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);

function leaf(target: Target, region: Region): ts.Expression {
  if (!region.instrumented) return ts.isIdentifier(target) ? target : plainAccess(target, region);
  if (ts.isIdentifier(target) && logVariable(target, region).length === 0) return target;
  const native = ts.isIdentifier(target) ? undefined : nativeTarget(target, region);
  if (native !== undefined) return native;
  const place = placeOf(target, region);
  const value = region.module.name("$value");
  const write = place.write(region.convert({ node: value, stable: true }, place.bare));
  const sink = region.module.call("sink", b.arrow([b.parameter(value)], write.node));
  return b.member(b.sequence(...place.steps, sink), "value");
}

function property(node: ts.ObjectLiteralElementLike, region: Region): ts.ObjectLiteralElementLike {
  const { factory } = ts;
  if (ts.isSpreadAssignment(node)) return factory.updateSpreadAssignment(node, patternTarget(node.expression, region));
  if (ts.isPropertyAssignment(node)) {
    return factory.updatePropertyAssignment(node, region.one(node.name), patternTarget(node.initializer, region));
  }
  const { name, objectAssignmentInitializer: fallback } = node as ts.ShorthandPropertyAssignment;
  const target = leaf(name, region);
  const value = fallback && region.value(fallback);
  if (target === name)
    return factory.updateShorthandPropertyAssignment(node as ts.ShorthandPropertyAssignment, name, value);
  return factory.createPropertyAssignment(name.text, value ? b.assign(target, value) : target);
}

export function patternTarget(expression: ts.Expression, region: Region): ts.Expression {
  const { factory } = ts;
  const node = unwrap(expression);
  if (ts.isOmittedExpression(node)) return node;
  if (ts.isSpreadElement(node)) return factory.updateSpreadElement(node, patternTarget(node.expression, region));
  if (ts.isBinaryExpression(node)) {
    return factory.updateBinaryExpression(
      node,
      patternTarget(node.left, region),
      node.operatorToken,
      region.value(node.right),
    );
  }
  if (ts.isArrayLiteralExpression(node)) {
    return factory.updateArrayLiteralExpression(
      node,
      node.elements.map((element) => patternTarget(element, region)),
    );
  }
  if (ts.isObjectLiteralExpression(node)) {
    return factory.updateObjectLiteralExpression(
      node,
      node.properties.map((one) => property(one, region)),
    );
  }
  return leaf(node as Target, region);
}
