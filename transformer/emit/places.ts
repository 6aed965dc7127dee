// What can be assigned to, in instrumented code.
import ts from "typescript";
import { type Field, privateOwner } from "../analysis/layouts.js";
import { isSuper, type MemberAccess } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { operand } from "./inline.js";
import { isItem, itemPlace } from "./items.js";
import {
  accessOn,
  hasObjectKey,
  locate,
  mayBeElement,
  readElement,
  readField,
  remember,
  sharedField,
} from "./members.js";
import { accessOf, fieldAccess, observes, probedMember, probedVariable, variableId } from "./probes.js";
import type { Place, Region, Value } from "./region.js";

export type Target = ts.Identifier | MemberAccess;

function variableSetter(name: ts.Identifier, region: Region): ts.Expression {
  const { module, project } = region;
  const variable = project.variables.declarationOf(name);
  const value = module.nameFor("value", module.file, () => module.name("$value"));
  const reads = module.nameFor("reads", module.file, () => module.name("$reads"));
  const parts: [ts.ParameterDeclaration[], ts.Block] = observes(region)
    ? [[b.parameter(value), b.parameter(reads)], b.block([b.returns(accessOf(name, value, reads))])]
    : [[b.parameter(value)], b.block([b.statement(b.assign(name, value))])];
  if (variable === undefined || !ts.isVariableDeclaration(variable) || variable.parent.parent.parent !== module.file) {
    return b.arrow(...parts);
  }
  return module.nameFor("setter", variable, () => {
    const setter = module.name(`$set_${name.text}`);
    module.functions.push(b.functionDeclaration(setter, ...parts));
    return setter;
  });
}

/** What logs a variable before it is assigned, unless nothing has to. */
export function logVariable(name: ts.Identifier, region: Region): ts.Expression[] {
  const isKept = region.module.keeps(name, "write", region.project.elision.variableWrite(name));
  if (!isKept) return [];
  if (!observes(region)) return [region.module.call("assigned", variableSetter(name, region), name)];
  const id = variableId(region.project.variables.declarationOf(name) ?? name, region);
  return [region.module.call("assignedVia", variableSetter(name, region), name, id)];
}

function variablePlace(name: ts.Identifier, region: Region): Place {
  const { node, bare } = region.lower(name);
  const log = logVariable(name, region);
  return {
    steps: [],
    bare,
    read: () => ({ node: bare ? node : probedVariable(name, node, region), bare }),
    write(value) {
      const steps: ts.Expression[] = [];
      const held = log.length === 0 ? value : region.keep(value, steps);
      return { node: b.sequence(...steps, ...log, b.assign(node, held.node)), bare };
    },
  };
}

/** Stores to a field of a shared object. Only a constructor can be writing to a readonly one. */
export function storeField(field: Field, object: ts.Expression, value: Value, isKept: boolean, region: Region): Value {
  const { module } = region;
  const [offset, key] = locate(field, region);
  if (isKept && field.readonly)
    return { node: module.call("initialize", object, key, region.convert(value, undefined).node) };
  const barrier = `${isKept ? "write" : "poke"}${field.kind}`;
  if (field.kind === "Number") {
    const [first, again] = region.hold(region.convert(value, undefined));
    return {
      node: b.sequence(module.call(barrier, object, offset, key, operand(first, again.node, region)), again.node),
    };
  }
  return {
    node: module.call(barrier, object, offset, key, region.convert(value, field.holds).node),
    bare: field.holds,
  };
}

function fieldPlace(access: MemberAccess, field: Field, region: Region): Place {
  const steps: ts.Expression[] = [];
  const object = region.keep(region.convert(region.lower(access.expression), field.owner), steps).node;
  const isKept = region.module.keeps(access, "write", region.project.elision.sharedWrite(access));
  return {
    steps,
    bare: field.holds,
    read: () => readField(access, field, () => ({ node: object, stable: true }), region),
    write: (value) => remember(access, storeField(field, object, value, isKept, region), region),
  };
}

/** The key of an access that is not to a private name of an ordinary class. */
export function keyOfAccess(access: MemberAccess, region: Region): Value {
  if (ts.isElementAccessExpression(access)) return region.convert(region.lower(access.argumentExpression), undefined);
  return { node: region.module.privateKey(access.name) ?? region.module.key(access.name.text), stable: true };
}

const isOwnPrivate = (access: MemberAccess, region: Region): access is ts.PropertyAccessExpression =>
  ts.isPropertyAccessExpression(access) &&
  ts.isPrivateIdentifier(access.name) &&
  !region.module.privateKey(access.name);

function loggedPrivate(access: ts.PropertyAccessExpression, object: Value, region: Region): ts.Expression {
  const { module, project } = region;
  const declaration = project.types.symbolAt(access.name)?.valueDeclaration;
  // A private setter logs its own writes.
  if (declaration === undefined || !ts.isPropertyDeclaration(declaration)) return b.member(object.node, access.name);
  const [first, again] = region.hold(object);
  const old = b.member(again.node, access.name);
  if (observes(region)) {
    const via = fieldAccess(access.name as ts.PrivateIdentifier, declaration, region);
    return b.member(module.call("assignedFieldVia", via, first, old), access.name);
  }
  const [owner, value] = [b.id("object"), b.id("value")];
  let setter = b.arrow([b.parameter(owner), b.parameter(value)], b.assign(b.member(owner, access.name), value));
  // A class that is evaluated twice has two sets of private names.
  if (privateOwner(access.name as ts.PrivateIdentifier)?.parent === module.file) {
    const cache = module.nameFor("setter", declaration, () => module.variable(`$set_${access.name.text}`));
    setter = b.binary(cache, ts.SyntaxKind.QuestionQuestionEqualsToken, setter);
  }
  return b.member(module.call("assignedField", setter, first, old), access.name);
}

const withKey = (object: ts.Expression, access: MemberAccess, key: ts.Expression): ts.Expression =>
  ts.isPropertyAccessExpression(access) && ts.isStringLiteral(key)
    ? b.member(object, access.name)
    : b.index(object, key);

function logged(access: MemberAccess, object: Value, key: Value, region: Region): ts.Expression {
  if (isOwnPrivate(access, region)) return loggedPrivate(access, object, region);
  const [first, again] = region.hold(key);
  return withKey(region.module.call("write", object.node, first, region.module.place(access)), access, again.node);
}

function memberPlace(access: MemberAccess, region: Region): Place {
  const { module } = region;
  const steps: ts.Expression[] = [];
  const throughSuper = isSuper(access.expression);
  const object = throughSuper
    ? { node: access.expression }
    : region.keep({ node: region.value(access.expression) }, steps);
  const key = region.keep(keyOfAccess(access, region), steps);
  const isElement = mayBeElement(access, region);
  module.keeps(access, "write", region.project.elision.unknownWrite());
  return {
    steps,
    read() {
      const isPrivate = isOwnPrivate(access, region);
      const [owner] = probedMember(access, object.node, isPrivate ? undefined : key, region);
      if (isElement) return { node: readElement(access, { node: owner, stable: owner === object.node }, key, region) };
      return { node: isPrivate ? b.member(owner, access.name) : withKey(owner, access, key.node) };
    },
    write(assigned) {
      const steps: ts.Expression[] = [];
      const value = region.keep(assigned, steps).node;
      const name = hasObjectKey(access, region) ? region.keep({ node: module.call("key", key.node) }, steps) : key;
      if (throughSuper) steps.push(module.call("writeOwn", b.self(), name.node));
      const target = throughSuper ? withKey(object.node, access, name.node) : logged(access, object, name, region);
      const store = b.assign(target, value);
      if (!isElement) return { node: b.sequence(...steps, store) };
      const toView = module.call("writeView", object.node, name.node, value);
      const [isRaw, raw] = [module.call("mayStoreRaw", object.node, name.node), b.index(object.node, name.node)];
      const logs = b.conditional(toView, value, store);
      return { node: b.sequence(...steps, b.conditional(b.isTrue(isRaw), b.assign(raw, value), logs)) };
    },
  };
}

export function placeOf(target: Target, region: Region): Place {
  if (ts.isIdentifier(target)) return variablePlace(target, region);
  if (isItem(target, region)) return itemPlace(target as ts.ElementAccessExpression, region);
  const field = sharedField(target, region);
  return field === undefined ? memberPlace(target, region) : fieldPlace(target, field, region);
}

/**
 * A member that JavaScript's own operators can assign to, because it logs itself as it is evaluated. That is before
 * the value is, so it will not do in a generator, which could be resumed in another transaction in between.
 */
export function nativeTarget(access: MemberAccess, region: Region): ts.Expression | undefined {
  const { module, project } = region;
  if (sharedField(access, region) || isItem(access, region) || isSuper(access.expression) || region.traits.resumable)
    return undefined;
  const decision = project.elision.ordinaryWrite(access.expression, mayBeElement(access, region) ? undefined : access);
  if (decision.kept && (mayBeElement(access, region) || hasObjectKey(access, region))) return undefined;
  const object = region.convert(region.lower(access.expression), undefined);
  if (!module.keeps(access, "write", decision)) return accessOn(object.node, access, region);
  return logged(access, object, keyOfAccess(access, region), region);
}
