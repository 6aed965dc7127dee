// Ordinary classes.
import ts from "typescript";
import { baseOf, decoratorsOf, inferredName, isFn, isStatic, keyOf, rewrap } from "../syntax/nodes.js";
import { statementsIn } from "./bodies.js";
import * as b from "./builder.js";
import { constructor } from "./functions.js";
import { isInstrumentedIn, keepingName, ownClass } from "./marks.js";
import { isMethod, Methods } from "./methods.js";
import { Mode, type Region } from "./region.js";

function field(member: ts.PropertyDeclaration, outer: Region): ts.ClassElement {
  const instanceMode = isInstrumentedIn(member.parent, outer) ? Mode.Gated : Mode.Plain;
  const region = outer.enter({ mode: isStatic(member) ? outer.traits.mode : instanceMode });
  return ts.factory.updatePropertyDeclaration(
    member,
    member.modifiers?.map((modifier) => outer.one(modifier)),
    outer.one(member.name),
    member.questionToken ?? member.exclamationToken,
    member.type,
    member.initializer && initializer(member, member.initializer, region),
  );
}

function initializer(member: ts.PropertyDeclaration, node: ts.Expression, region: Region): ts.Expression {
  const value = region.alone(node);
  const key =
    ts.isComputedPropertyName(member.name) || ts.isPrivateIdentifier(member.name) ? undefined : member.name.text;
  const isLogged = region.instrumented && !isStatic(member) && region.project.elision.logsDefinition(member);
  if (!isLogged || key === undefined) return value;
  return b.sequence(region.module.call("writeOwn", b.self(), region.module.key(key)), keepingName(node, value));
}

/** The setter of an `accessor` field has no body to put a barrier in, so the runtime logs for it. */
function autoAccessorMarks(node: ts.ClassLikeDeclaration, target: ts.Expression, region: Region): ts.Statement[] {
  return node.members.filter(ts.isAutoAccessorPropertyDeclaration).flatMap((member) => {
    const { name } = member;
    const isWanted = region.project.reach.autoAccessors.has(member) && decoratorsOf(member).length === 0;
    if (!isWanted || ts.isComputedPropertyName(name) || ts.isPrivateIdentifier(name)) return [];
    const owner = isStatic(member) ? target : b.member(target, "prototype");
    return b.statement(region.module.call("markAutoAccessor", owner, b.literal(name.text)));
  });
}

function staticBlock(member: ts.ClassStaticBlockDeclaration, outer: Region): ts.ClassElement {
  const region = outer.enter({});
  const statements = region.withTemporaries(statementsIn(member.body.statements, region));
  return ts.factory.updateClassStaticBlockDeclaration(member, ts.factory.updateBlock(member.body, statements));
}

/** A transaction may construct a class only if it may construct its base. */
function ownMark(node: ts.ClassLikeDeclaration, target: ts.Expression, region: Region): ts.Statement[] {
  if (!isInstrumentedIn(node, region)) return [];
  const isBaseSafe =
    !baseOf(node) || ["builtIn", "vouched"].includes(region.project.callees.baseConstructor(node).kind);
  return [b.statement(region.module.call(isBaseSafe ? "mark" : "markSubclass", target))];
}

/** For older targets, TypeScript puts a class with a static block in a temporary, whose name it would take. */
function isNameless(node: ts.ClassLikeDeclaration): boolean {
  const { parent } = rewrap(node);
  if (!ts.isClassExpression(node) || node.name || inferredName(node) !== undefined) return false;
  const mayBeNamed =
    ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent) || ts.isShorthandPropertyAssignment(parent);
  return (
    !mayBeNamed && !node.members.some((member) => isStatic(member) && member.name && keyOf(member.name) === "name")
  );
}

export function ordinaryClass(node: ts.ClassLikeDeclaration, region: Region): ts.ClassLikeDeclaration {
  const { factory } = ts;
  const modifiers = node.modifiers?.map((modifier) => region.one(modifier)) ?? [];
  const heritage = node.heritageClauses?.map((clause) =>
    clause.token === ts.SyntaxKind.ExtendsKeyword ? region.one(clause) : clause,
  );
  const methods = new Methods(region);
  const members = node.members.map((member): ts.ClassElement => {
    if (isMethod(member)) return methods.emit(member);
    if (ts.isConstructorDeclaration(member) && isFn(member)) return constructor(member, region);
    if (ts.isPropertyDeclaration(member)) return field(member, region);
    return ts.isClassStaticBlockDeclaration(member) ? staticBlock(member, region) : member;
  });

  const opening = [...methods.twins];
  const lastDecorator = modifiers.findLastIndex(ts.isDecorator);
  if (decoratorsOf(node).length === 0) {
    const target = ownClass(node);
    opening.push(
      ...ownMark(node, target, region),
      ...methods.marks(target),
      ...autoAccessorMarks(node, target, region),
    );
  } else {
    // In a static block, `this` would be what the decorators put in the class's place.
    const target = region.module.name("$class");
    const marking = b.arrow(
      [b.parameter(target)],
      b.block([
        ...methods.marks(target, false),
        ...autoAccessorMarks(node, target, region),
        ...ownMark(node, target, region),
      ]),
    );
    modifiers.splice(lastDecorator + 1, 0, factory.createDecorator(b.parenthesized(marking)));
  }
  if (opening.length > 0 && isNameless(node))
    opening.push(b.statement(region.module.call("named", b.self(), b.literal(""))));
  if (opening.length > 0) members.unshift(b.staticBlock(opening));
  return ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration(node, modifiers, node.name, node.typeParameters, heritage, members)
    : factory.updateClassExpression(node, modifiers, node.name, node.typeParameters, heritage, members);
}
