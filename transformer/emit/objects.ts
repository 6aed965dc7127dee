// Object literals.
import ts from "typescript";
import { contains, isFn, isFunctionLiteral, isSuper, keyOf, unwrap } from "../syntax/nodes.js";
import { announced } from "./allocations.js";
import { type Method, method } from "./functions.js";
import { enumerated } from "./iteration.js";
import { isInstrumentedIn, keyed } from "./marks.js";
import type { Region } from "./region.js";

/** Whether something further on in the literal may take a member's key, and would get its mark. */
function mayBeReplaced(member: Method): boolean {
  const { properties } = member.parent as ts.ObjectLiteralExpression;
  const later = properties.slice(properties.indexOf(member) + 1);
  return later.some((other) => ts.isSpreadAssignment(other) || (!isFn(other) && keyOf(other.name) === undefined));
}

/** Before ES2018 a spread becomes `Object.assign`, which would turn the accessors after it into data. */
function canSpreadInto({ properties }: ts.ObjectLiteralExpression, { module }: Region): boolean {
  const { target = ts.ScriptTarget.Latest } = module.context.getCompilerOptions();
  return target >= ts.ScriptTarget.ES2018 || !properties.some(ts.isAccessor);
}

/** Whether a function takes its name from a computed key, which its mark would hide. */
function losesName({ name, initializer }: ts.PropertyAssignment, region: Region): boolean {
  const value = unwrap(initializer);
  return keyOf(name) === undefined && isFunctionLiteral(value) && !value.name && isInstrumentedIn(value, region);
}

export function objectLiteral(node: ts.ObjectLiteralExpression, region: Region): ts.Expression {
  const { factory } = ts;
  const { module } = region;
  const keys: ts.Expression[] = [];
  const accessorKeys: ts.Expression[] = [];

  const emit = (property: ts.ObjectLiteralElementLike): ts.ObjectLiteralElementLike => {
    if (ts.isSpreadAssignment(property)) {
      return factory.updateSpreadAssignment(
        property,
        enumerated(property.expression, region.value(property.expression), region),
      );
    }
    if (ts.isShorthandPropertyAssignment(property)) {
      const value = region.value(property.name);
      return value === property.name ? property : factory.createPropertyAssignment(property.name.text, value);
    }
    if (ts.isPropertyAssignment(property) && losesName(property, region)) {
      const [name, key] = keyed(property.name, region);
      const value = module.call("named", region.value(property.initializer), key as ts.Expression);
      return factory.updatePropertyAssignment(property, name, value);
    }
    if (ts.isPropertyAssignment(property) || !isFn(property)) return region.children(property);
    if (!isInstrumentedIn(property, region)) {
      return region.project.affected.has(property) || region.instrumented
        ? method(property, region.one(property.name), region)
        : property;
    }
    const [name, key] = keyed(property.name, region);
    const emitted = method(property, name, region);
    if (!mayBeReplaced(property)) keys.push(key as ts.Expression);
    else if (ts.isAccessor(property)) accessorKeys.push(key as ts.Expression);
    else if (!contains(property, isSuper) && canSpreadInto(node, region)) {
      return factory.createSpreadAssignment(
        module.call("markMembers", factory.createObjectLiteralExpression([emitted]), key as ts.Expression),
      );
    }
    return emitted;
  };

  let object: ts.Expression = factory.updateObjectLiteralExpression(node, node.properties.map(emit));
  if (accessorKeys.length > 0) object = module.call("markAccessors", object, ...accessorKeys);
  return announced(node, keys.length > 0 ? module.call("markMembers", object, ...keys) : object, region);
}
