// The probes that tell an async transaction what it reads of ordinary data. runtime/ordinary/reads.ts has the calls.
import { VARIABLE_NAME } from "../../runtime/contract/profile.js";
import ts from "typescript";
import { convertedOperands } from "../analysis/implicit-calls.js";
import { privateOwner } from "../analysis/layouts.js";
import type { Variable } from "../analysis/variables.js";
import {
  accessedKey,
  baseOf,
  contains,
  hasModifier,
  isConstant,
  isFn,
  isSuper,
  type MemberAccess,
  unwrap,
  writeKind,
} from "../syntax/nodes.js";
import * as b from "./builder.js";
import type { Region, Value } from "./region.js";

export const observes = (region: Region): boolean => region.instrumented && region.project.observesReads;

export const ifObserving = (value: ts.Expression, { module }: Region): ts.Expression =>
  b.binary(module.call("observing"), ts.SyntaxKind.AmpersandAmpersandToken, value);

/** Sets a variable or a field, or with a last argument reads it. */
export function accessOf(target: ts.Expression, value: ts.Identifier, reads: ts.Identifier): ts.Expression {
  return b.conditional(reads, target, b.assign(target, value));
}

export function variableId(variable: ts.Node, { project }: Region): ts.Expression {
  const id = `${project.origins.stableName(variable.getSourceFile())}:${variable.pos}`;
  const name = project.options.profile ? ts.getNameOfDeclaration(variable as ts.Declaration) : undefined;
  return b.literal(name === undefined ? id : `${id}${VARIABLE_NAME}${name.getText()}`);
}

function mayChange(variable: Variable, { project: { origins, variables } }: Region): boolean {
  const root = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  if (isConstant(root) || origins.isBuiltIn(variable) || origins.isHost(variable)) return false;
  if (!origins.isProject(variable) || variables.isReassigned(variable)) return true;
  // These can be assigned by another name, or from another file.
  const scope = variables.scopeOf(variable);
  return ts.isModuleBlock(scope) || (ts.isSourceFile(scope) && !ts.isExternalModule(scope));
}

function variableGetter(name: ts.Identifier, variable: Variable, region: Region): ts.Expression {
  const { module, project } = region;
  if (!ts.isSourceFile(project.variables.callOf(variable)) || !isAtTop(variable)) {
    // Repeats are recognised by their getter.
    return b.binary(region.temporary(), ts.SyntaxKind.QuestionQuestionEqualsToken, b.arrow([], name));
  }
  return module.nameFor("getter", variable, () => {
    const getter = module.name(`$get_${name.text}`);
    module.functions.push(b.functionDeclaration(getter, [], b.block([b.returns(name)])));
    return getter;
  });
}

const isAtTop = (variable: Variable): boolean =>
  ts.isVariableDeclaration(variable) && ts.isSourceFile(variable.parent.parent.parent);

/** A read of a variable, after its probe if it needs one. */
export function probedVariable(name: ts.Identifier, read: ts.Expression, region: Region): ts.Expression {
  const { variables } = region.project;
  const variable = observes(region) ? variables.declarationOf(name) : undefined;
  if (variable === undefined || !mayChange(variable, region) || variables.crossings(name) !== undefined) return read;
  const probe = region.module.call("sawVariable", variableGetter(name, variable, region), variableId(variable, region));
  return b.sequence(ifObserving(probe, region), read);
}

/** What reads and writes a `#private` field of an ordinary class. */
export function fieldAccess(name: ts.PrivateIdentifier, field: ts.Node, { module }: Region): ts.Expression {
  const [object, value, reads] = [b.id("object"), b.id("value"), b.id("reads")];
  const parameters = [object, value, reads].map((one) => b.parameter(one));
  const access = b.arrow(parameters, accessOf(b.member(object, name), value, reads));
  // A class that is evaluated twice has two sets of private names.
  if (privateOwner(name)?.parent !== module.file) return access;
  const cache = module.nameFor("access", field, () => module.variable(`$access_${name.text}`));
  return b.binary(cache, ts.SyntaxKind.QuestionQuestionEqualsToken, access);
}

function probedPrivate(object: ts.Expression, name: ts.PrivateIdentifier, region: Region): ts.Expression {
  const field = region.project.types.symbolAt(name)?.valueDeclaration;
  if (!field || !ts.isPropertyDeclaration(field) || hasModifier(field, ts.ModifierFlags.Readonly)) return object;
  return region.module.call("sawField", object, ifObserving(fieldAccess(name, field, region), region));
}

/** The methods and constants of built-ins are taken to stay as they are. */
function isFixed(access: MemberAccess, { project: { types, origins, layouts } }: Region): boolean {
  if (types.isPrimitive(access.expression) && types.alternatives(types.at(access.expression)).length > 0) return true;
  const name = ts.isPropertyAccessExpression(access) ? access.name : access.argumentExpression;
  const symbol = accessedKey(access) === undefined ? undefined : types.symbolAt(name);
  const declaration = symbol?.declarations?.[0];
  if (symbol === undefined || declaration === undefined) return false;
  const { EnumMember, Function, Class, Enum, ValueModule, Method } = ts.SymbolFlags;
  const isExport = !!(symbol.flags & (Function | Class | Enum | ValueModule)) || isConstant(declaration);
  if (isExport || symbol.flags & EnumMember) return !ts.isImportClause(declaration) && isDeclaredOwner(access, types);
  if (symbol.flags & Method && ts.isClassLike(declaration.parent) && layouts.isShared(declaration.parent)) return true;
  if (!origins.isLanguage(declaration) && !origins.isRuntime(declaration)) return false;
  return !!(symbol.flags & Method) || isDeclaredOwner(access, types, origins.isLanguage.bind(origins));
}

/** Whether the object is named as the module, namespace, enum or global that it is, and is not just typed like it. */
function isDeclaredOwner(
  { expression }: MemberAccess,
  types: Region["project"]["types"],
  isGlobal?: (declaration: ts.Node) => boolean,
): boolean {
  const owner = unwrap(expression);
  const symbol = types.symbolAt(ts.isPropertyAccessExpression(owner) ? owner.name : owner);
  if (symbol === undefined) return false;
  if (isGlobal === undefined) return !!(symbol.flags & (ts.SymbolFlags.Module | ts.SymbolFlags.Enum));
  return ts.isIdentifier(owner) && symbol.valueDeclaration !== undefined && isGlobal(symbol.valueDeclaration);
}

/** The object and the key with which to read a member. `key` is undefined for a name. */
export function probedMember(
  access: MemberAccess,
  object: ts.Expression,
  key: Value | undefined,
  region: Region,
): [object: ts.Expression, key: ts.Expression | undefined] {
  if (!observes(region) || isSuper(access.expression)) return [object, key?.node];
  const { name } = access as ts.PropertyAccessExpression;
  if (key === undefined && ts.isPrivateIdentifier(name)) return [probedPrivate(object, name, region), undefined];
  if (isFixed(access, region)) return [object, key?.node];
  if (key === undefined) return [region.module.call("saw", object, region.module.key(name.text)), undefined];
  const [first, again] = region.hold(key);
  return [region.module.call("saw", object, first), again.node];
}

/** The right side of `in`, and the left side that goes with it. */
export function probedPresence(key: Value, object: ts.Expression, region: Region): [ts.Expression, ts.Expression] {
  if (!observes(region)) return [key.node, object];
  const [first, again] = region.hold(key);
  return [first, region.module.call("sawPresence", object, again.node)];
}

function extendsBuiltIn(node: ts.Node, region: Region): boolean {
  const owner = ts.findAncestor(node, ts.isClassLike);
  const base = owner && baseOf(owner);
  const declaration = base && region.project.types.symbolAt(base)?.valueDeclaration;
  return !declaration || !ts.isClassLike(declaration) || region.project.origins.isHost(declaration);
}

/** The probe for what the syntax around an expression does with its value. */
function probeByPosition(node: ts.Expression, region: Region): string | undefined {
  const { parent } = node;
  if (convertedOperands(parent).includes(node)) return "sawConverted";
  if (ts.isForInStatement(parent)) return "sawKeys";
  if (ts.isSpreadElement(parent) || (ts.isJsxExpression(parent) && parent.dotDotDotToken)) return "sawItems";
  if (ts.isForOfStatement(parent) || (ts.isYieldExpression(parent) && parent.asteriskToken)) {
    return region.traits.frame === undefined && contains(parent, ts.isYieldExpression, isFn)
      ? "sawEachItem"
      : "sawItems";
  }
  if (ts.isSpreadAssignment(parent) || ts.isJsxSpreadAttribute(parent)) return "sawProperties";
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) {
    return parent.left === node ? "sawPrototype" : undefined;
  }
  const isPassedUp = ts.isCallExpression(parent) && isSuper(parent.expression) && !ts.isSpreadElement(node);
  return isPassedUp && extendsBuiltIn(parent, region) ? "sawTwoLevels" : undefined;
}

/** An expression, with the probe that its position calls for. */
export function probedOperand(node: ts.Expression, value: Value, region: Region): Value {
  if (!observes(region) || value.bare || node.parent === undefined || isSuper(node)) return value;
  const probe = probeByPosition(node, region);
  if (probe === undefined || writeKind(node) || region.project.types.isPrimitive(node)) return value;
  return { node: region.module.call(probe, value.node) };
}
