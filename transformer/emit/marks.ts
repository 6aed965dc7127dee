// Marks tell the run-time checks which functions have barriers.
import ts from "typescript";
import type { Unit } from "../analysis/units.js";
import { type Fn, inferredName, isAsync, isGenerator, keyOf } from "../syntax/nodes.js";
import * as b from "./builder.js";
import type { Region } from "./region.js";
import { twinName, twinOf } from "./twins.js";

/** Whether a function or class that stands in a region gets barriers there. */
export function isInstrumentedIn(unit: Unit, { project: { reach }, instrumented }: Region): boolean {
  return instrumented ? reach.units.has(unit) : reach.isEntry(unit);
}

/** A class, in its static block. For older targets, TypeScript makes `this` undefined there if it saw a decorator. */
export const ownClass = (node: ts.ClassLikeDeclaration): ts.Expression =>
  ts.isClassDeclaration(node) && node.name ? b.id(node.name.text) : b.self();

/** An anonymous function takes its name from where it stands, which a call around it would hide. */
export function keepingName(original: ts.Node, value: ts.Expression): ts.Expression {
  const isAnonymous = ts.isArrowFunction(value) || (ts.isFunctionExpression(value) && value.name === undefined);
  const name = isAnonymous ? inferredName(original)?.replace(/^@(.*)/, "[Symbol.$1]") : undefined;
  if (name === undefined) return value;
  const key =
    name === "__proto__"
      ? ts.factory.createComputedPropertyName(b.literal(name))
      : ts.factory.createStringLiteral(name);
  return b.index(
    ts.factory.createObjectLiteralExpression([ts.factory.createPropertyAssignment(key, value)]),
    b.literal(name),
  );
}

/** `value` is the function that `fn` was emitted as. */
export function marked(fn: Fn, value: ts.Expression, { module, project }: Region): ts.Expression {
  if (isAsync(fn)) return module.call("markAsync", value);
  if (isGenerator(fn)) return module.call("markGenerator", value);
  const convention = twinOf(fn, project);
  return module.call("mark", value, ...(convention ? [module.convention(convention), twinName(fn, module)] : []));
}

/** A member's emitted name, and an expression that gives its key afterwards. A private name has none. */
export function keyed(name: ts.PropertyName, region: Region): [name: ts.PropertyName, key?: ts.Expression] {
  const privateKey = region.module.privateKey(name);
  if (privateKey !== undefined) return [ts.factory.createComputedPropertyName(privateKey), privateKey];
  if (ts.isPrivateIdentifier(name)) return [name];
  if (!ts.isComputedPropertyName(name)) return [name, b.literal(name.text)];
  if (keyOf(name) !== undefined) return [name, name.expression];
  const [first, again] = region.hold({ node: region.module.call("key", region.value(name.expression)) });
  return [ts.factory.updateComputedPropertyName(name, first), again.node];
}
