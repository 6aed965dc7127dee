// The calls and reads that iterating and spreading make without showing them.
import ts from "typescript";
import type { Types } from "../analysis/types.js";
import { keyOf } from "../syntax/nodes.js";
import type { Region } from "./region.js";
import * as b from "./builder.js";

/** `value` is what `source` was emitted as. */
export function iterated(source: ts.Node, value: ts.Expression, region: Region): ts.Expression {
  const { module, project, traits } = region;
  if (!region.instrumented || project.types.iteratesPlainly(source)) return value;
  return module.call("iterable", value, module.place(source), ...(traits.resumable ? [b.literal(true)] : []));
}

export function enumerated(source: ts.Node, value: ts.Expression, region: Region): ts.Expression {
  return region.instrumented && region.project.types.mayBeView(source) ? region.module.call("readable", value) : value;
}

const isArrayPattern = (node: ts.Node): boolean => ts.isArrayBindingPattern(node) || ts.isArrayLiteralExpression(node);
const isObjectPattern = (node: ts.Node): boolean =>
  ts.isObjectBindingPattern(node) || ts.isObjectLiteralExpression(node);

function partsOf(pattern: ts.Node): readonly ts.Node[] {
  if (!isArrayPattern(pattern) && !isObjectPattern(pattern)) return [];
  return ts.isObjectLiteralExpression(pattern) ? pattern.properties : (pattern as ts.BindingPattern).elements;
}

const isRest = (part: ts.Node): boolean =>
  ts.isSpreadElement(part) || ts.isSpreadAssignment(part) || (ts.isBindingElement(part) && !!part.dotDotDotToken);

/** What a part of a pattern assigns to, without its key and its default. */
function targetOf(part: ts.Node): ts.Node {
  if (ts.isBindingElement(part)) return part.name;
  if (ts.isPropertyAssignment(part)) return targetOf(part.initializer);
  return ts.isBinaryExpression(part) ? part.left : part;
}

function mayBeIndex(part: ts.Node): boolean {
  if (isRest(part)) return true;
  const { propertyName, name } = part as ts.BindingElement;
  return !Number.isNaN(Number(keyOf((propertyName ?? name) as ts.PropertyName) ?? 0));
}

/** Whether a target is a pattern that may run an iterator or read a typed array, at any depth. */
export function needsGuard(target: ts.Node, types: Types): boolean {
  if (isArrayPattern(target) && !types.iteratesPlainly(target)) return true;
  if (isObjectPattern(target) && partsOf(target).some(mayBeIndex) && types.mayBeView(target)) return true;
  return partsOf(target).some((part) => !isRest(part) && needsGuard(targetOf(part), types));
}

function guardFor(target: ts.Node, region: Region): ts.Expression | undefined {
  if (!region.instrumented || !needsGuard(target, region.project.types)) return undefined;
  const value = region.module.nameFor("value", region.module.file, () => region.module.name("$value"));
  return b.arrow([b.parameter(value)], takenApart(target, target, value, region));
}

/** What a pattern, of a declaration or of an assignment, takes apart. `source` has the type of that. */
export function takenApart(pattern: ts.Node, source: ts.Node, value: ts.Expression, region: Region): ts.Expression {
  const checked = (isArrayPattern(pattern) ? iterated : enumerated)(source, value, region);
  const guards = partsOf(pattern).map((part) => (isRest(part) ? undefined : guardFor(targetOf(part), region)));
  if (!guards.some(Boolean)) return checked;
  const list = b.array(...guards.map((guard) => guard ?? b.nothing()));
  return region.module.call(isArrayPattern(pattern) ? "guardItems" : "guardProperties", checked, list);
}

/** What a `for...of` goes through. */
export function loopedOver(loop: ts.ForOfStatement, value: ts.Expression, region: Region): ts.Expression {
  const { initializer, expression } = loop;
  const checked = iterated(expression, value, region);
  const guard = guardFor(
    ts.isVariableDeclarationList(initializer) ? initializer.declarations[0].name : initializer,
    region,
  );
  return guard ? region.module.call("guardItems", checked, guard, b.literal(region.traits.resumable)) : checked;
}
