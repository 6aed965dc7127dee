// The body and the parameters of a function, in each of the ways that it can be emitted.
import ts from "typescript";
import type { Convention } from "../analysis/conventions.js";
import {
  arityOf,
  contains,
  type Fn,
  hasPlainParameters,
  isAsync,
  isFn,
  isGenerator,
  isInvocation,
  isJsx,
  parametersOf,
} from "../syntax/nodes.js";
import { takeAddresses } from "./addresses.js";
import { carrying, disposesAsynchronously, reenteringAfter, returned } from "./awaits.js";
import * as b from "./builder.js";
import { stepOpening } from "./generators.js";
import { tick } from "./inline.js";
import { joined } from "./joining.js";
import { isInstrumentedIn, marked } from "./marks.js";
import { movedPatterns, parametersIn } from "./parameters.js";
import { ARROW, Mode, type Region, type Traits } from "./region.js";
import { retryLoop } from "./transactions.js";
import { received, twinName, twinOf } from "./twins.js";

export interface Emitted {
  readonly parameters: readonly ts.ParameterDeclaration[];
  readonly body: ts.ConciseBody;
}

/** Statements, after the marks of the functions that their scope hoists. */
export function statementsIn(statements: readonly ts.Statement[], region: Region, scope = statements): ts.Statement[] {
  const { module, project } = region;
  const emitted: ts.Statement[] = [];
  for (const node of scope) {
    if (!ts.isFunctionDeclaration(node) || !isFn(node)) continue;
    const name = node.name ? b.id(node.name.text) : ts.factory.getGeneratedNameForNode(node);
    const exported = project.spawnable.get(node);
    if (isInstrumentedIn(node, region)) emitted.push(b.statement(marked(node, name, region)));
    if (exported) emitted.push(b.statement(module.call("spawnable", name, module.url, b.literal(exported))));
  }
  for (const statement of statements) {
    const one = region.visit(statement) as ts.Statement | ts.Statement[];
    if (Array.isArray(one)) emitted.push(...one);
    else emitted.push(one);
  }
  return statements.some(disposesAsynchronously) ? reenteringAfter(emitted, region) : emitted;
}

function couldRecurse(fn: Fn, { project: { callees, origins } }: Region): boolean {
  // The collections recurse only as deep as a tree is, or through a caller's function, which counts itself.
  if (origins.isCollection(fn)) return false;
  const isOpenCall = (node: ts.Node): boolean =>
    isJsx(node) || (isInvocation(node) && !["builtIn", "api"].includes(callees.of(node).kind));
  return contains(fn, isOpenCall, isFn);
}

/** A function's own statements. */
export function statementsOf(fn: Fn, region: Region): ts.Statement[] {
  const { body } = fn;
  const opening = [
    ...(region.instrumented && couldRecurse(fn, region) ? [tick(region)] : []),
    ...stepOpening(body, region),
  ];
  const own = ts.isBlock(body)
    ? statementsIn(body.statements, region)
    : [b.standingFor(body, b.returns(returned(body, region)))];
  return [...opening.map(b.statement), ...movedPatterns(fn, region), ...own];
}

/** The region of a function's code. An arrow function has the `this` of the code around it. */
const regionOf = (fn: Fn, outer: Region, traits: Partial<Traits>): Region =>
  ts.isArrowFunction(fn) ? outer.within(traits, ARROW) : outer.enter(traits);

/** Takes the addresses of the shared objects that a function was given as handles, and emits its statements. */
function unboxing(fn: Fn, outer: Region): ts.Statement[] {
  const { module, project } = outer;
  if (!outer.usesAddresses) return statementsOf(fn, outer);
  const copies = takeAddresses(parametersOf(fn), outer);
  const bare = project.conventions.receiverOf(fn);
  if (bare === undefined) return [...b.declare("let", ...copies), ...statementsOf(fn, outer)];
  const node = module.nameFor("this", module.file, () => module.name("this$"));
  copies.push([node, outer.convert({ node: b.self(), stable: true }, bare).node]);
  const region = outer.within({ self: { node, bare, handle: b.self(), stable: true } });
  return [...b.declare("let", ...copies), ...region.withTemporaries(statementsOf(fn, region))];
}

/** The region of a function that is given addresses. */
export function followingConvention(
  fn: Fn | undefined,
  convention: Convention,
  mode: Mode,
  outer: Region,
  traits?: Partial<Traits>,
): Region {
  const self = convention.receiver && { node: b.self(), bare: convention.receiver, stable: true };
  const region = outer.enter({ mode, self, result: convention.result, ...traits });
  (fn ? parametersOf(fn) : []).forEach((parameter, index) => {
    const bare = convention.parameters[index];
    if (bare !== undefined) region.addresses.set(parameter, { node: parameter.name as ts.Identifier, bare });
  });
  return region;
}

const copiedParameters = (fn: Fn): ts.ParameterDeclaration[] =>
  parametersOf(fn).map(({ dotDotDotToken, name, initializer }) =>
    ts.factory.createParameterDeclaration(undefined, dotDotDotToken, name, undefined, undefined, initializer),
  );

export function twinBody(fn: Fn, convention: Convention, outer: Region): Emitted {
  const { conventions, spellings } = outer.project;
  // Its callers know the receiver only as the class that first declared the method.
  const region = followingConvention(fn, { ...convention, receiver: undefined }, Mode.Open, outer);
  const bare = conventions.receiverOf(fn);
  const statements = (inner: Region): ts.Statement[] => {
    if (bare === undefined) return statementsOf(fn, inner);
    const given = { node: b.self(), bare: convention.receiver, stable: true };
    const steps: ts.Expression[] = [];
    const typed = inner.within({ self: inner.keep(inner.convert(given, bare), steps) });
    return [...steps.map(b.statement), ...typed.withTemporaries(statementsOf(fn, typed))];
  };
  const body = spellings.isJoining(fn)
    ? joined(fn, statements(region), region)
    : spellings.isTransaction(fn)
      ? retryLoop(fn, region, statements)
      : statements(region);
  return { parameters: copiedParameters(fn), body: b.block(region.withTemporaries(body)) };
}

/** As it was written, for callers that know that no transaction is open. */
export function plainBody(fn: Fn, outer: Region): Emitted {
  const region = outer.enter({ mode: Mode.Plain });
  return { parameters: copiedParameters(fn), body: b.block(region.withTemporaries(statementsOf(fn, region))) };
}

function forwarding(fn: Fn, convention: Convention, region: Region): ts.Statement[] {
  const args = parametersOf(fn).map(({ name, dotDotDotToken }, index) => {
    const node = b.id((name as ts.Identifier).text);
    return dotDotDotToken ? b.spread(node) : region.convert({ node }, convention.parameters[index]).node;
  });
  const twin = twinName(fn, region.module);
  const receiver = region.convert({ node: b.self(), stable: true }, convention.receiver).node;
  const node = b.standingFor(fn, ts.isArrowFunction(fn) ? b.call(twin, ...args) : b.callOn(twin, receiver, ...args));
  // A collection's method that is declared to return `this` does, and the handle need not be looked up.
  if (region.project.spellings.isJoining(fn) && fn.type?.kind === ts.SyntaxKind.ThisType) {
    return [b.statement(node), b.returns(b.self())];
  }
  return [b.returns(region.convert(received(node, convention, undefined, region), undefined).node)];
}

/** With barriers when a transaction is open, and otherwise as it was written. */
function dual(fn: Fn, outer: Region): Emitted {
  const [open, plain] = [regionOf(fn, outer, { mode: Mode.Open }), regionOf(fn, outer, { mode: Mode.Plain })];
  const convention = twinOf(fn, outer.project);
  const inside = convention ? forwarding(fn, convention, open) : [...unboxing(fn, open), b.returns()];
  const body = [b.when(outer.module.isActive(), b.block(open.withTemporaries(inside))), ...statementsOf(fn, plain)];
  return {
    parameters: parametersIn(fn, regionOf(fn, outer, { mode: Mode.Gated })),
    body: b.block(plain.withTemporaries(body)),
  };
}

function single(fn: Fn, mode: Mode, outer: Region): Emitted {
  const region = regionOf(fn, outer, { mode, resumable: isGenerator(fn) });
  const parameters = parametersIn(fn, region);
  return { parameters, body: b.block(region.withTemporaries(unboxing(fn, region))) };
}

/** An async function. One that was made in a transaction needs no second copy, since without a frame nothing happens. */
function carried(fn: Fn, outer: Region): Emitted {
  const parameters = parametersIn(fn, regionOf(fn, outer, { mode: Mode.Gated }));
  const inside = carrying(fn, regionOf(fn, outer, { mode: Mode.Gated, madeInside: true }), (region) => [
    ...statementsOf(fn, region),
    b.returns(),
  ]);
  if (outer.traits.madeInside) return { parameters, body: b.block(inside) };
  const plain = regionOf(fn, outer, { mode: Mode.Plain });
  const body = [b.when(outer.module.isActive(), b.block(inside)), ...statementsOf(fn, plain)];
  return { parameters, body: b.block(plain.withTemporaries(body)) };
}

/** Binds parameters with no function of their own, which would be one more branch to await. */
function boundInPlace(parameters: readonly ts.ParameterDeclaration[], names: ts.Identifier[]): ts.Statement[] {
  const { factory } = ts;
  const elements = parameters.map(({ dotDotDotToken, name, initializer }) =>
    factory.createBindingElement(dotDotDotToken, undefined, name, initializer),
  );
  const values = b.array(...names.slice(0, -1), b.spread(names[names.length - 1]));
  return b.declare("var", [factory.createArrayBindingPattern(elements), values]);
}

function transactional(fn: Fn, outer: Region): Emitted {
  const region = regionOf(fn, outer, {});
  if (hasPlainParameters(fn))
    return { parameters: fn.parameters, body: b.block(retryLoop(fn, region, (inner) => unboxing(fn, inner))) };

  // Patterns and defaults read and call, so each attempt binds them again. The outer list keeps the function's length.
  const names = Array.from({ length: arityOf(fn) + 1 }, () => outer.module.name("$argument"));
  const isRest = (name: ts.Identifier): boolean => name === names.at(-1);
  const attempt = (inner: Region): ts.Statement[] => {
    const own = inner.within({});
    const parameters = parametersIn(fn, own).slice(fn.parameters.length - parametersOf(fn).length);
    if (isAsync(fn)) return [...boundInPlace(parameters, names), ...own.withTemporaries(statementsOf(fn, own))];
    const body = b.arrow(parameters, b.block(own.withTemporaries(unboxing(fn, own))));
    return [b.returns(b.call(body, ...names.map((name) => (isRest(name) ? b.spread(name) : name))))];
  };
  return {
    parameters: names.map((name) => b.parameter(name, isRest(name))),
    body: b.block(retryLoop(fn, region, attempt)),
  };
}

/** Part of the open transaction if there is one, and otherwise a transaction of its own. */
function joining(fn: Fn, outer: Region): Emitted {
  const convention = twinOf(fn, outer.project);
  const statements = (region: Region): ts.Statement[] =>
    convention ? forwarding(fn, convention, region) : [...unboxing(fn, region), b.returns()];
  const open = regionOf(fn, outer, { mode: Mode.Open });
  const work = convention ? statements(open) : joined(fn, statements(open), open);
  const inside = b.when(outer.module.isActive(), b.block(open.withTemporaries(work)));
  return { parameters: fn.parameters, body: b.block([inside, ...retryLoop(fn, regionOf(fn, outer, {}), statements)]) };
}

export function emitBody(fn: Fn, outer: Region): Emitted {
  const { spellings, variables } = outer.project;
  if (spellings.formOf(fn) !== undefined) return (spellings.isJoining(fn) ? joining : transactional)(fn, outer);
  if (!isInstrumentedIn(ts.isConstructorDeclaration(fn) ? fn.parent : fn, outer)) return single(fn, Mode.Plain, outer);
  if (isAsync(fn)) return carried(fn, outer);
  if (outer.traits.mode === Mode.Open && variables.isCalledAtOnce(fn)) return single(fn, Mode.Open, outer);
  // A generator goes in and out of transactions as it runs, and a constructor can call `super` in only one place.
  const isGated = outer.traits.madeInside || isGenerator(fn) || ts.isConstructorDeclaration(fn);
  return isGated ? single(fn, Mode.Gated, outer) : dual(fn, outer);
}
