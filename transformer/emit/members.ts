// Reads of variables and of members.
import ts from "typescript";
import type { Field } from "../analysis/layouts.js";
import {
  accessedKey,
  type Fn,
  isFn,
  isGenerator,
  isNullish,
  isSuper,
  type MemberAccess,
  writeKind,
} from "../syntax/nodes.js";
import * as b from "./builder.js";
import * as inline from "./inline.js";
import { itemRead } from "./items.js";
import { observes, probedMember, probedVariable } from "./probes.js";
import type { Region, Value } from "./region.js";

export function identifier(node: ts.Identifier, region: Region): Value {
  const { variables } = region.project;
  if (isNullish(node)) return { node, stable: true };
  const variable = region.instrumented ? variables.declarationOf(node) : undefined;
  if (variable === undefined) return { node };
  const stable = !variables.isReassigned(variable) && region.project.origins.isProject(variable);
  const held = region.addressIn(variable);
  if (held === undefined) {
    const read = writeKind(node) ? node : probedVariable(node, node, region);
    return { node: read, stable: stable && read === node };
  }
  return {
    node: b.standingFor(node, b.id((held.node as ts.Identifier).text)),
    bare: held.bare,
    handle: held.handle,
    stable,
  };
}

/** The field that an access names, if this region reaches it by its offset. */
export const sharedField = (access: MemberAccess, region: Region): Field | undefined =>
  region.usesAddresses ? region.project.layouts.fieldAt(access) : undefined;

/** What a barrier takes after the object. */
export function locate(field: Field, region: Region): [offset: ts.Expression, key: ts.Expression] {
  return [b.literal(field.offset), region.module.privateKey(field.declaration.name) ?? region.module.key(field.key)];
}

/** Notes the value of an access that a later read will reuse. */
export function remember(access: MemberAccess, value: Value, region: Region): Value {
  if (!region.project.elision.isReused(access)) return value;
  const [node, again] = region.hold(value);
  region.remembered.set(access, again);
  return { node, bare: value.bare };
}

export function readField(access: MemberAccess, field: Field, object: () => Value, region: Region): Value {
  const { module, project } = region;
  const decision = project.elision.sharedRead(access, field);
  const isKept = module.keeps(access, "read", decision);
  const known = decision.reuses && region.remembered.get(decision.reuses);
  if (known !== undefined) return known;
  const isChecked = isKept || decision.reuses !== undefined;
  const barrier = (owner: ts.Expression): ts.Expression =>
    module.call(`${isChecked ? "read" : "peek"}${field.kind}`, owner, ...locate(field, region));
  if (field.kind === "Value" && !project.types.mayBeNumber(field.declaration.name))
    return { node: barrier(object().node) };
  const steps: ts.Expression[] = [];
  const owner = fixed(object(), steps, region);
  const read = { Number: inline.readNumber, Reference: inline.readReference, Value: inline.readValue }[field.kind];
  const cell = { object: owner, offset: field.offset, isChecked };
  return { node: b.sequence(...steps, read(cell, barrier(owner), region)), bare: field.holds };
}

/** For a value that is needed several times, with none of the program's code in between. */
export function fixed(value: Value, steps: ts.Expression[], region: Region): ts.Expression {
  return value.bare && ts.isIdentifier(value.node) ? value.node : region.keep(value, steps).node;
}

/** A read of what may be an element of a typed array. */
export function readElement(access: MemberAccess, object: Value, key: Value, region: Region): ts.Expression {
  // Converting such a key runs code, which must happen once.
  if (hasObjectKey(access, region)) return region.module.call("readElement", object.node, key.node);
  const steps: ts.Expression[] = [];
  const [array, index] = [region.keep(object, steps).node, region.keep(key, steps).node];
  return b.sequence(...steps, inline.readElement(array, index, region));
}

/** An object as a key runs code each time that it is converted. */
export const hasObjectKey = (access: MemberAccess, region: Region): boolean =>
  ts.isElementAccessExpression(access) && !region.project.types.isPrimitive(access.argumentExpression);

/** Whether an access could be to an element of a typed array, whose buffer may be shared. */
export function mayBeElement(access: MemberAccess, region: Region): access is ts.ElementAccessExpression {
  if (!region.instrumented || !ts.isElementAccessExpression(access) || isSuper(access.expression)) return false;
  const key = accessedKey(access);
  return (key === undefined || !Number.isNaN(Number(key))) && region.project.types.mayBeView(access.expression);
}

/** The object and the key of an access, with its probe if it is a read. */
function operandsOf(
  object: ts.Expression,
  access: MemberAccess,
  region: Region,
): [ts.Expression, ts.Expression | undefined] {
  if (ts.isElementAccessExpression(access)) {
    const key = region.convert(region.lower(access.argumentExpression), undefined);
    return writeKind(access) ? [object, key.node] : probedMember(access, object, key, region);
  }
  const key = region.module.privateKey(access.name);
  return key || writeKind(access) ? [object, key] : probedMember(access, object, undefined, region);
}

/** The access as JavaScript would make it, on another object. */
export function accessOn(given: ts.Expression, access: MemberAccess, region: Region): ts.Expression {
  const [object, key] = operandsOf(given, access, region);
  // The original lets TypeScript put in the value of a `const enum`.
  const isSame = ts.isElementAccessExpression(access) ? key === access.argumentExpression : key === undefined;
  if (isSame && object === access.expression && !ts.isOptionalChain(access)) return access;
  return b.standingFor(
    access,
    key ? b.index(object, key) : b.member(object, (access as ts.PropertyAccessExpression).name),
  );
}

/** A private method of an ordinary class, which cannot be marked until there is an instance to take it from. */
export function unmarkedMethod(access: MemberAccess, region: Region): Fn | undefined {
  if (!ts.isPropertyAccessExpression(access) || !ts.isPrivateIdentifier(access.name)) return undefined;
  const { types, reach, layouts } = region.project;
  const method = types.symbolAt(access.name)?.declarations?.filter(ts.isMethodDeclaration).find(isFn) as Fn | undefined;
  const isMarkable = method && reach.isEntry(method) && !layouts.isShared(method.parent);
  return isMarkable && ts.getDecorators(method as ts.MethodDeclaration) === undefined ? method : undefined;
}

/** Without barriers, but with the private names of shared classes replaced. */
export function plainAccess(access: MemberAccess, region: Region): ts.Expression {
  const key = ts.isPropertyAccessExpression(access) ? region.module.privateKey(access.name) : undefined;
  if (key === undefined) return region.children(access);
  const object = region.value(access.expression);
  if (!ts.isOptionalChain(access)) return b.index(object, key);
  return ts.factory.createElementAccessChain(object, access.questionDotToken, key);
}

export function memberRead(access: MemberAccess, region: Region): Value {
  const { module, project } = region;
  const field = sharedField(access, region);
  if (field !== undefined) {
    return remember(
      access,
      readField(access, field, () => region.convert(region.lower(access.expression), field.owner), region),
      region,
    );
  }
  if (region.usesAddresses && !isSuper(access.expression) && project.layouts.isCommonField(access)) {
    module.keeps(access, "read", project.elision.commonRead());
    const object = region.as(access.expression, project.layouts.anyClass);
    return { node: module.call("readNamed", object, module.key(accessedKey(access) as string)) };
  }
  const item = itemRead(access, region);
  if (item !== undefined) return item;
  if (mayBeElement(access, region) && module.keeps(access, "read", project.elision.elementRead(access))) {
    const [object, key] = operandsOf(region.value(access.expression), access, region);
    return { node: readElement(access, { node: object }, { node: key as ts.Expression }, region) };
  }
  const node = region.instrumented
    ? accessOn(region.value(access.expression), access, region)
    : plainAccess(access, region);
  // This one read goes past the prototype that corrects the size for deletions still pending.
  if (region.instrumented && isSuper(access.expression) && accessedKey(access) === "size") {
    return {
      node: module.call("logicalSize", observes(region) ? module.call("sawContents", b.self()) : b.self(), node),
    };
  }
  const method = ts.isOptionalChain(access) && !region.instrumented ? undefined : unmarkedMethod(access, region);
  return { node: method ? module.call(isGenerator(method) ? "markGenerator" : "mark", node) : node };
}
