// Functions of every kind, around the bodies that they are given.
import ts from "typescript";
import { optionsOf } from "../analysis/spellings.js";
import { decoratorsOf, type Fn, type FunctionLiteral, isAsync, isCallee } from "../syntax/nodes.js";
import { emitBody, type Emitted, plainBody, twinBody } from "./bodies.js";
import * as b from "./builder.js";
import { isInstrumentedIn, keepingName, marked } from "./marks.js";
import type { Region } from "./region.js";
import { plainName, twinName, twinOf } from "./twins.js";

/** Keeps the position of the closing brace, which source maps and comments go by. */
function bodyOf(fn: Fn, body: ts.ConciseBody): ts.Block {
  return ts.isBlock(fn.body) ? ts.setTextRange(body as ts.Block, fn.body) : (body as ts.Block);
}

/** Adds the twin of a top-level function to the module, and its plain copy. */
function hoistVersions(fn: Fn, region: Region): void {
  const { module, project } = region;
  const hoist = (name: ts.Identifier, { parameters, body }: Emitted): void =>
    void module.functions.push(
      b.standingFor(fn, b.uncommented(b.functionDeclaration(name, parameters, body as ts.Block))),
    );
  const convention = twinOf(fn, project);
  if (convention !== undefined) hoist(twinName(fn, module), twinBody(fn, convention, region));
  if (project.hotCalls.copied.has(fn)) hoist(plainName(fn, module), plainBody(fn, region));
}

export function functionDeclaration(fn: ts.FunctionDeclaration & Fn, region: Region): ts.Statement {
  const { parameters, body } = emitBody(fn, region);
  hoistVersions(fn, region);
  const isNamedElsewhere = isInstrumentedIn(fn, region) || region.project.spawnable.has(fn);
  const name = fn.name ?? (isNamedElsewhere ? ts.factory.getGeneratedNameForNode(fn) : undefined);
  return ts.factory.updateFunctionDeclaration(
    fn,
    fn.modifiers,
    fn.asteriskToken,
    name,
    undefined,
    parameters,
    undefined,
    bodyOf(fn, body),
  );
}

export function functionLiteral(fn: FunctionLiteral, region: Region): ts.Expression {
  const { factory } = ts;
  const { parameters, body } = emitBody(fn, region);
  hoistVersions(fn, region);
  const node = ts.isArrowFunction(fn)
    ? factory.updateArrowFunction(
        fn,
        fn.modifiers,
        undefined,
        parameters,
        undefined,
        fn.equalsGreaterThanToken,
        bodyOf(fn, body),
      )
    : factory.updateFunctionExpression(
        fn,
        fn.modifiers,
        fn.asteriskToken,
        fn.name,
        undefined,
        parameters,
        undefined,
        bodyOf(fn, body),
      );
  const isOnlyCalled =
    (isCallee(fn) && !fn.asteriskToken && !isAsync(fn) && fn.name === undefined) ||
    region.project.spellings.isInPlace(fn);
  return isInstrumentedIn(fn, region) && !isOnlyCalled ? marked(fn, keepingName(fn, node), region) : node;
}

/** The decorators of a member that are left for run time. */
export function remainingDecorators(member: Fn, { project }: Region): readonly ts.Decorator[] {
  return project.spellings.formOf(member) ? decoratorsOf(member).slice(0, -1) : decoratorsOf(member);
}

function modifiersOf(member: Fn & ts.HasModifiers, region: Region): ts.ModifierLike[] {
  const { module, project } = region;
  const decorators = remainingDecorators(member, region).map((decorator) => {
    if (project.spellings.apiDecorator(decorator) !== "atomic") return region.children(decorator);
    const options = optionsOf(decorator);
    return ts.factory.createDecorator(
      module.call("atomicMethod", module.site(decorator), ...(options ? [region.value(options)] : [])),
    );
  });
  // Innermost, since what the others put in the method's place has to earn a mark of its own.
  if (decorators.length > 0 && isInstrumentedIn(member, region))
    decorators.push(ts.factory.createDecorator(module.runtime("markMethod")));
  return [...decorators, ...(ts.getModifiers(member) ?? [])];
}

export type Method = (ts.MethodDeclaration | ts.AccessorDeclaration) & Fn;

/** A method or an accessor, of a class or of an object literal. */
export function method(fn: Method, name: ts.PropertyName, region: Region): Method {
  const { factory } = ts;
  const modifiers = modifiersOf(fn, region);
  const { parameters, body } = emitBody(fn, region);
  const block = bodyOf(fn, body);
  if (ts.isGetAccessor(fn))
    return factory.updateGetAccessorDeclaration(fn, modifiers, name, parameters, fn.type, block) as Method;
  if (ts.isSetAccessor(fn))
    return factory.updateSetAccessorDeclaration(fn, modifiers, name, parameters, block) as Method;
  return factory.updateMethodDeclaration(
    fn,
    modifiers,
    fn.asteriskToken,
    name,
    undefined,
    fn.typeParameters,
    parameters,
    fn.type,
    block,
  ) as Method;
}

export function constructor(fn: ts.ConstructorDeclaration & Fn, region: Region): ts.ClassElement {
  const { parameters, body } = emitBody(fn, region);
  return ts.factory.updateConstructorDeclaration(fn, fn.modifiers, parameters, bodyOf(fn, body));
}
