// Parameter lists, whose patterns take apart values that have to be checked or probed first.
import ts from "typescript";
import {
  contains,
  type Fn,
  hasPlainParameters,
  isGenerator,
  isInvocation,
  isReference,
  walk,
} from "../syntax/nodes.js";
import * as b from "./builder.js";
import { needsLook, takenApart } from "./iteration.js";
import { observes } from "./probes.js";
import type { Region } from "./region.js";

const mentions = (node: ts.Node): node is ts.Identifier => ts.isIdentifier(node) && isReference(node);

/** It makes no difference when such a default is evaluated. */
const isInert = (initializer: ts.Node): boolean =>
  !contains(initializer, (node) => mentions(node) || isInvocation(node) || node.kind === ts.SyntaxKind.ThisKeyword);

/** Whether a name in a pattern might mean something else in the body. */
function mayBeShadowed(pattern: ts.Node, fn: Fn): boolean {
  const names = new Set<string>();
  walk(pattern, (node) => void (mentions(node) && names.add(node.text)));
  return contains(fn.body, (node) => ts.isIdentifier(node) && !isReference(node) && names.has(node.text));
}

/** The name of a parameter whose pattern is bound in the body instead, where its value can be checked first. */
function standInFor(parameter: ts.ParameterDeclaration, region: Region): ts.Identifier | undefined {
  const { module, project } = region;
  const fn = parameter.parent as Fn;
  if (ts.isIdentifier(parameter.name) || !project.reach.units.has(ts.isConstructorDeclaration(fn) ? fn.parent : fn))
    return undefined;
  // A generator's body starts too late, and a default further on may use what the pattern binds.
  const canWait = (later: ts.ParameterDeclaration): boolean =>
    (!later.initializer || isInert(later.initializer)) && (ts.isIdentifier(later.name) || !!standInFor(later, region));
  const canMove = !isGenerator(fn) && fn.parameters.slice(fn.parameters.indexOf(parameter) + 1).every(canWait);
  if (!canMove || !needsLook(parameter.name, region) || mayBeShadowed(parameter.name, fn)) return undefined;
  return module.nameFor("pattern", parameter, () => module.name("$pattern"));
}

/** The position of the first pattern that needs probes and cannot move to the body, or -1. */
const firstUnmoved = (fn: Fn, region: Region): number =>
  observes(region) ? fn.parameters.findIndex((one) => !ts.isIdentifier(one.name) && !standInFor(one, region)) : -1;

const canBindInRest = (fn: Fn): boolean =>
  !ts.isSetAccessor(fn) && fn.parameters.every((one) => !one.dotDotDotToken && !one.modifiers);

/**
 * Binds the parameters from one on by a rest parameter instead, as the defaults of a key that no array has. That keeps
 * their scope, their order and their time: `f({ a }, b = a)` becomes `f($1, $2 = void 0, ...{ "": { a } = $1, ... })`.
 */
function boundInRest(
  fn: Fn,
  emitted: ts.ParameterDeclaration[],
  first: number,
  region: Region,
): ts.ParameterDeclaration[] {
  const { factory } = ts;
  const elements: ts.BindingElement[] = [];
  const given = emitted.slice(first).map(({ name, initializer }, index) => {
    const { name: pattern } = fn.parameters[first + index];
    const argument = region.module.name("$argument");
    const isMissing = b.binary(argument, ts.SyntaxKind.EqualsEqualsEqualsToken, b.nothing());
    const value = initializer ? b.conditional(isMissing, initializer, argument) : argument;
    const bound = ts.isIdentifier(name) ? value : takenApart(pattern, pattern, value, region);
    elements.push(factory.createBindingElement(undefined, factory.createStringLiteral(""), name, bound));
    return factory.createParameterDeclaration(
      undefined,
      undefined,
      argument,
      undefined,
      undefined,
      initializer && b.nothing(),
    );
  });
  const dots = factory.createToken(ts.SyntaxKind.DotDotDotToken);
  const rest = factory.createParameterDeclaration(undefined, dots, factory.createObjectBindingPattern(elements));
  return [...emitted.slice(0, first), ...given, rest];
}

export function movedPatterns(fn: Fn, region: Region): ts.Statement[] {
  const moved = fn.parameters.flatMap((parameter) => {
    const standIn = standInFor(parameter, region);
    if (standIn === undefined) return [];
    return b.declare("var", [region.one(parameter.name), takenApart(parameter.name, parameter.name, standIn, region)]);
  });
  const first = firstUnmoved(fn, region);
  if (first < 0 || canBindInRest(fn)) return moved;
  const [what, fix] = [
    "a parameter's pattern that reads out of its sight",
    "Take the parameter apart in the function's body.",
  ];
  const place = region.module.place(fn.parameters[first]);
  return [b.statement(region.module.call("unobservable", b.literal(what), place, b.literal(fix))), ...moved];
}

/** Initialisers in a parameter list, which cannot see the temporaries of the body. */
export function parametersIn(fn: Fn, region: Region): ts.ParameterDeclaration[] {
  const visit = (node: ts.Node): ts.Node => {
    const standIn = ts.isParameter(node.parent) && node.parent.name === node && standInFor(node.parent, region);
    if (standIn) return standIn;
    if (
      ts.isDecorator(node) ||
      ts.isTypeNode(node) ||
      (ts.isIdentifier(node) && (node.parent as ts.NamedDeclaration).name === node)
    )
      return node;
    const isBinding =
      ts.isBindingElement(node.parent) && node.parent.propertyName === node && !ts.isComputedPropertyName(node);
    if (isBinding) return node;
    return ts.isExpression(node)
      ? region.within({}).alone(node)
      : ts.visitEachChild(node, visit, region.module.context);
  };
  if (hasPlainParameters(fn)) return [...fn.parameters];
  const parameters = fn.parameters.map((parameter) => visit(parameter) as ts.ParameterDeclaration);
  const first = firstUnmoved(fn, region);
  return first < 0 || !canBindInRest(fn) ? parameters : boundInRest(fn, parameters, first, region);
}
