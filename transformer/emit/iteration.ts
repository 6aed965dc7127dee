// The calls and reads that iterating and spreading make without showing them.
import ts from "typescript";
import type { Types } from "../analysis/types.js";
import { keyOf, writeKind } from "../syntax/nodes.js";
import { ifObserving, observes } from "./probes.js";
import type { Region, Value } from "./region.js";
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

const isPattern = (node: ts.Node): boolean => isArrayPattern(node) || isObjectPattern(node);

/** Whether what a target takes apart has to be checked or probed first. */
export const needsLook = (target: ts.Node, { project }: Region): boolean =>
  project.observesReads ? isPattern(target) : needsGuard(target, project.types);

function guardFor(target: ts.Node, region: Region): ts.Expression | undefined {
  if (!region.instrumented || !needsLook(target, region)) return undefined;
  const value = region.module.nameFor("value", region.module.file, () => region.module.name("$value"));
  return b.arrow([b.parameter(value)], takenApart(target, target, value, region));
}

/** Guards that do nothing but probe are left out of all but async transactions. */
const whenNeeded = (guards: ts.Expression, targets: readonly ts.Node[], region: Region): ts.Expression =>
  targets.some((target) => needsGuard(target, region.project.types)) ? guards : ifObserving(guards, region);

/** A value, with the probes for the top level of a pattern. */
export function probedFor(pattern: ts.Node, value: ts.Expression, region: Region): ts.Expression {
  const { module } = region;
  if (!observes(region)) return value;
  if (isArrayPattern(pattern)) return module.call("sawItems", value);
  return partsOf(pattern).reduce<ts.Expression>((object, part) => {
    if (isRest(part)) return module.call("sawProperties", object);
    const { propertyName, name } = part as ts.BindingElement;
    const key = keyOf((propertyName ?? name) as ts.PropertyName);
    return key === undefined ? module.call("sawAnyProperty", object) : module.call("saw", object, module.key(key));
  }, value);
}

/** What a pattern, of a declaration or of an assignment, takes apart. `source` has the type of that. */
export function takenApart(pattern: ts.Node, source: ts.Node, value: ts.Expression, region: Region): ts.Expression {
  const checked = (isArrayPattern(pattern) ? iterated : enumerated)(source, probedFor(pattern, value, region), region);
  const targets = partsOf(pattern).map((part) => (isRest(part) ? part : targetOf(part)));
  const guards = targets.map((target) => guardFor(target, region));
  if (!guards.some(Boolean)) return checked;
  const list = whenNeeded(b.array(...guards.map((guard) => guard ?? b.nothing())), targets, region);
  return region.module.call(isArrayPattern(pattern) ? "guardItems" : "guardProperties", checked, list);
}

/** The default of a pattern within a pattern, which is taken apart in place of a missing value. */
export function probedDefault(node: ts.Expression, value: Value, region: Region): Value {
  const { parent } = node;
  if (!region.instrumented || parent === undefined) return value;
  const isOfBinding = ts.isBindingElement(parent) && parent.initializer === node;
  const isOfTarget = ts.isBinaryExpression(parent) && parent.right === node && writeKind(parent) === "pattern";
  const target = isOfBinding || isOfTarget ? targetOf(parent) : undefined;
  if (target === undefined || !needsLook(target, region)) return value;
  return { node: takenApart(target, node, region.convert(value, undefined).node, region) };
}

/** What a `for...of` goes through. */
export function loopedOver(loop: ts.ForOfStatement, value: ts.Expression, region: Region): ts.Expression {
  const { initializer, expression } = loop;
  const checked = iterated(expression, value, region);
  const target = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0].name : initializer;
  const guard = guardFor(target, region);
  if (guard === undefined) return checked;
  return region.module.call(
    "guardItems",
    checked,
    whenNeeded(guard, [target], region),
    b.literal(region.traits.resumable),
  );
}
