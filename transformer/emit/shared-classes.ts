// A shared class keeps its methods. Its fields become a description, and its constructor's work becomes a method
// that runs on an instance which the runtime has allocated.
import ts from "typescript";
import { type FieldDeclaration, instanceFields, staticFields } from "../analysis/layouts.js";
import { arityOf, baseOf, constructorOf, contains, hasModifier, keyOf, walk } from "../syntax/nodes.js";
import { initialization } from "./allocations.js";
import { followingConvention, statementsOf } from "./bodies.js";
import * as b from "./builder.js";
import { ownClass } from "./marks.js";
import { isMethod, Methods } from "./methods.js";
import { storeField } from "./places.js";
import { parametersIn } from "./parameters.js";
import { Mode, type Region, type Value } from "./region.js";

const keyFor = ({ name }: FieldDeclaration, { module }: Region): ts.Expression =>
  module.privateKey(name) ?? module.key(keyOf(name as ts.PropertyName) ?? "");

const instanceIn = (region: Region): Value => region.traits.self ?? { node: b.self(), stable: true };

/** The writes that give the fields their first values. */
function fieldInitializers(node: ts.ClassDeclaration, region: Region): ts.Expression[] {
  const { module, project } = region;
  return instanceFields(node).flatMap((declaration) => {
    let value: Value;
    if (ts.isParameter(declaration))
      value = region.addressIn(declaration) ?? { node: b.id(declaration.name.getText()) };
    else if (declaration.initializer !== undefined) value = region.lower(declaration.initializer);
    else return [];
    const field = project.layouts.isLaidOut(node) ? project.layouts.fieldDeclaredBy(node, declaration) : undefined;
    if (field === undefined)
      return module.call("initialize", b.self(), keyFor(declaration, region), region.convert(value, undefined).node);
    const isKept = module.keeps(declaration.name, "write", project.elision.initialization(node, declaration));
    return b.standingFor(
      declaration,
      storeField(field, region.convert(instanceIn(region), node).node, value, isKept, region).node,
    );
  });
}

/** Whether a field's initialiser uses a name that means something else in the constructor. */
function isShadowed(node: ts.ClassDeclaration, constructor: ts.Node): boolean {
  const declared = new Set<string>();
  walk(constructor, (part) => {
    const isDeclaration =
      ts.isIdentifier(part) &&
      (part.parent as ts.NamedDeclaration).name === part &&
      !ts.isPropertyAccessExpression(part.parent);
    if (isDeclaration) declared.add(part.text);
  });
  const isCaptured = (part: ts.Node): boolean => ts.isIdentifier(part) && declared.has(part.text);
  return instanceFields(node).some(
    (field) => ts.isPropertyDeclaration(field) && field.initializer && contains(field.initializer, isCaptured),
  );
}

function initializer(node: ts.ClassDeclaration, outer: Region): ts.ClassElement {
  const { module, project } = outer;
  const [constructor, base] = [constructorOf(node), baseOf(node)];
  const convention = project.conventions.ofConstructor(node);
  const inherited = project.conventions.ofConstructor(project.layouts.baseOf(node));
  const apart: ts.Statement[] = [];

  const fields = (region: Region): ts.Expression[] => {
    const writes = fieldInitializers(node, region);
    if (constructor === undefined || !isShadowed(node, constructor)) return writes;
    const [name, own] = [module.name("$fields"), instanceFields(node).filter(ts.isParameter).length];
    apart.push(...b.declare("const", [name, b.arrow([], b.block(writes.slice(own).map(b.statement)))]));
    return [...writes.slice(0, own), b.call(name)];
  };
  const superCall = (call: ts.CallExpression, region: Region): ts.Expression =>
    b.sequence(
      initialization(base as ts.Expression, inherited, instanceIn(region), call.arguments, region),
      ...fields(region),
    );
  const region = followingConvention(constructor, convention, Mode.Gated, outer, { superCall });

  const rest = module.nameFor("arguments", module.file, () => module.name("$arguments"));
  let parameters = (constructor ? parametersIn(constructor, region) : []).map(({ dotDotDotToken, name, initializer }) =>
    ts.factory.createParameterDeclaration(undefined, dotDotDotToken, name, undefined, undefined, initializer),
  );
  let statements = base && constructor ? [] : fields(region).map(b.statement);
  if (constructor !== undefined) {
    statements.push(...statementsOf(constructor, region));
  } else if (base !== undefined) {
    const inheritedWork = module.call("initializer", base, module.convention(inherited));
    parameters = [b.parameter(rest, true)];
    statements.unshift(
      b.statement(b.callOn(inheritedWork, region.convert(instanceIn(region), inherited.receiver).node, b.spread(rest))),
    );
  }
  if (apart.length > 0) {
    statements = [...apart, b.statement(b.call(b.arrow(parameters, b.block(statements)), b.spread(rest)))];
    parameters = [b.parameter(rest, true)];
  }
  const name = ts.factory.createComputedPropertyName(module.runtime("INITIALIZE"));
  const body = b.block(region.withTemporaries(statements));
  return b.standingFor(
    constructor ?? node,
    ts.factory.createMethodDeclaration(undefined, undefined, name, undefined, undefined, parameters, undefined, body),
  );
}

function allocator(node: ts.ClassDeclaration, { module }: Region): ts.ClassElement {
  const constructor = constructorOf(node);
  const parameters = Array.from({ length: constructor ? arityOf(constructor) : 0 }, (_, index) =>
    b.parameter(b.id(`_${index}`)),
  );
  const target = ts.factory.createMetaProperty(ts.SyntaxKind.NewKeyword, b.id("target"));
  const constructed = b.standingFor(constructor ?? node, module.call("construct", target, b.id("arguments")));
  return ts.factory.createConstructorDeclaration(undefined, parameters, b.block([b.returns(constructed)]));
}

function description(node: ts.ClassDeclaration, region: Region): ts.Expression {
  const { layouts, conventions } = region.project;
  const [, base] = layouts.lineage(node);
  const fields = layouts.fieldsOf(node).filter(({ owner }) => owner === node);
  // Where the offsets are unknown nothing counts on `readonly`, and the constructor assigns through the handle.
  const described = fields.map(({ declaration, readonly, holds }) =>
    b.record({
      key: keyFor(declaration, region),
      readonly: readonly && layouts.isLaidOut(node) ? b.literal(true) : undefined,
      holds: holds && b.literal(layouts.idOf(holds)),
    }),
  );
  return b.record(
    {
      name: b.literal(layouts.stableName(node)),
      id: b.literal(layouts.idOf(node)),
      module: region.module.url,
      base: base && b.literal(layouts.idOf(base)),
      fields: b.array(...described),
      convention: region.module.convention(conventions.ofConstructor(node)),
    },
    true,
  );
}

function staticField(field: ts.PropertyDeclaration, outer: Region): ts.Statement {
  const readonly = b.literal(hasModifier(field, ts.ModifierFlags.Readonly));
  const create = field.initializer ? [b.arrow([], outer.enter({}).alone(field.initializer))] : [];
  return b.standingFor(
    field,
    b.statement(outer.module.call("defineStatic", ownClass(field.parent), keyFor(field, outer), readonly, ...create)),
  );
}

export function sharedClass(node: ts.ClassDeclaration, region: Region): ts.Statement {
  const methods = new Methods(region);
  const members = [
    allocator(node, region),
    initializer(node, region),
    ...node.members.filter(isMethod).map((member) => methods.emit(member)),
  ];
  const definition = b.staticBlock([
    b.standingFor(node, b.statement(region.module.call("defineShared", ownClass(node), description(node, region)))),
    ...methods.twins,
    ...methods.marks(ownClass(node)),
    ...staticFields(node).map((field) => staticField(field, region)),
  ]);
  const { name, typeParameters, heritageClauses } = node;
  return ts.factory.updateClassDeclaration(node, ts.getModifiers(node), name, typeParameters, heritageClauses, [
    ...members,
    definition,
  ]);
}
