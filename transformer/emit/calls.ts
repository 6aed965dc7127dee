// Calls in instrumented code: as they are where the compiler is sure of the callee, and otherwise through a check.
import ts from "typescript";
import { type Callee, isAsynchronous } from "../analysis/callees.js";
import type { Convention } from "../analysis/conventions.js";
import { describeCallee } from "../checks/calls.js";
import {
  accessedKey,
  argumentsOf,
  calleeOf,
  type Fn,
  isFn,
  isGenerator,
  isMemberAccess,
  isSuper,
  type MemberAccess,
} from "../syntax/nodes.js";
import * as b from "./builder.js";
import { accessOn, sharedField, unmarkedMethod } from "./members.js";
import { observes } from "./probes.js";
import { Mode, type Region, type Value } from "./region.js";
import { passed, received, twinName, twinOf } from "./twins.js";

type Call = ts.CallExpression | ts.TaggedTemplateExpression;

/** A function, and the `this` to call it with. */
interface Bound {
  readonly fn: ts.Expression;
  readonly receiver?: ts.Expression;
}

/** Built-ins that change their receiver and nothing else, and call nothing. */
const CHANGES_RECEIVER = /^Array\.prototype\.(push|pop)$/;

/** Code of another file may come from another build, so its mark is checked. */
export function isSurelyInstrumented(callee: Callee, region: Region): boolean {
  if (callee.kind !== "project" || !callee.certain) return false;
  return callee.target.getSourceFile() === region.module.file && region.project.reach.units.has(callee.target);
}

function needsNoCheck(call: Call, callee: Callee, region: Region): boolean {
  if (isAsynchronous(callee)) return false;
  const access = calleeOf(call);
  if (callee.kind !== "builtIn") return callee.kind === "api" || isSurelyInstrumented(callee, region);
  if (!CHANGES_RECEIVER.test(callee.name) || !isMemberAccess(access)) return callee.effect?.kind === "constant";
  return !region.module.keeps(access, "write", region.project.elision.ordinaryWrite(access.expression));
}

/** Whether a built-in that is called as it is may read what an async transaction has to probe. */
function readsObjects(call: Call, name: string, region: Region): boolean {
  if (!observes(region)) return false;
  const access = calleeOf(call);
  const hasReceiver = isMemberAccess(access) && /\.prototype\b|^URL|^AbortSignal/.test(name);
  const operands = [...(hasReceiver ? [access.expression] : []), ...argumentsOf(call)];
  return operands.some((operand) => !region.project.types.isPrimitive(operand));
}

const isMethod = (node: ts.Expression, region: Region): node is MemberAccess =>
  isMemberAccess(node) && sharedField(node, region) === undefined;

function bind(callee: ts.Expression, region: Region): Bound {
  if (!isMethod(callee, region)) return { fn: region.value(callee) };
  const method = (object: ts.Expression): ts.Expression =>
    region.evaluated.get(callee)?.node ?? accessOn(object, callee, region);
  if (isSuper(callee.expression)) return { fn: method(callee.expression), receiver: b.self() };
  const [first, again] = region.hold(region.convert(region.lower(callee.expression), undefined));
  return { fn: method(first), receiver: again.node };
}

const applied = ({ fn, receiver }: Bound, args: ts.Expression[]): ts.Expression =>
  receiver ? b.callOn(fn, receiver, ...args) : b.call(fn, ...args);

/** A built-in checks its callbacks, and only the compiler knows that one comes from a package that is vouched for. */
function argumentValues(call: ts.CallExpression, region: Region): ts.Expression[] {
  const { callees } = region.project;
  const callee = callees.of(call);
  return call.arguments.map((argument, index) => {
    const isCallback = callee.kind === "builtIn" && callee.effect?.callbacks?.includes(index);
    const value = region.value(argument);
    return isCallback && callees.resolve(argument).kind === "vouched" ? region.module.call("vouch", value) : value;
  });
}

function invoke(call: Call, bound: Bound, region: Region): ts.Expression {
  if (ts.isCallExpression(call)) return applied(bound, argumentValues(call, region));
  const tag = bound.receiver ? b.call(b.member(bound.fn, "bind"), bound.receiver) : bound.fn;
  return ts.factory.updateTaggedTemplateExpression(call, tag, undefined, region.children(call.template));
}

function direct(call: Call, region: Region): ts.Expression {
  const callee = calleeOf(call);
  if (region.evaluated.has(callee)) return invoke(call, bind(callee, region), region);
  if (!isMethod(callee, region)) return invoke(call, { fn: region.value(callee) }, region);
  const method = unmarkedMethod(callee, region);
  if (method !== undefined && isGenerator(method)) {
    const { fn, receiver } = bind(callee, region);
    return invoke(call, { fn: region.module.call("markGenerator", fn), receiver }, region);
  }
  return invoke(call, { fn: accessOn(region.value(callee.expression), callee, region) }, region);
}

function conventionOf(call: Call, callee: Callee, region: Region): Convention | undefined {
  if (
    !region.usesAddresses ||
    !ts.isCallExpression(call) ||
    call.questionDotToken ||
    call.arguments.some(ts.isSpreadElement)
  ) {
    return undefined;
  }
  const declaration =
    callee.kind === "project"
      ? callee.target
      : callee.kind === "member" || callee.kind === "library"
        ? callee.declaration
        : undefined;
  const convention = declaration && region.project.conventions.ofTwin(declaration);
  const access = calleeOf(call);
  const hasReceiver = isMethod(access, region) && !isSuper(access.expression);
  return convention?.receiver && !hasReceiver ? undefined : convention;
}

function twinCall(call: ts.CallExpression, callee: Callee, convention: Convention, region: Region): ts.Expression {
  const { module, project } = region;
  const access = calleeOf(call);
  const target = isSurelyInstrumented(callee, region) ? (callee as { target: Fn }).target : undefined;
  // Outside a transaction, a twin could return an address that a block of its own had read.
  const known = target && region.traits.mode === Mode.Open && twinOf(target, project) && twinName(target, module);
  const found = (fn: ts.Expression): ts.Expression =>
    module.call("twin", fn, module.convention(convention), module.place(access));

  let bound: Bound;
  if (convention.receiver !== undefined) {
    const { expression: object } = access as MemberAccess;
    const receiver = region.convert(region.lower(object), convention.receiver);
    const [first, again] = known ? [receiver.node, receiver] : region.hold(receiver);
    bound = {
      fn: known || found(accessOn(module.call("methods", first), access as MemberAccess, region)),
      receiver: again.node,
    };
  } else if (known && ts.isIdentifier(access)) {
    bound = { fn: known };
  } else {
    const { fn, receiver } = bind(access, region);
    bound = { fn: found(fn), receiver };
  }
  return applied(bound, passed(call.arguments, convention, region));
}

export function call(node: Call, region: Region): Value {
  const { module, project } = region;
  const callee = project.callees.of(node);
  const access = calleeOf(node);

  // Neither of these is a value that could be passed to a check.
  if (access.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(access) && access.text === "eval")) {
    return {
      node: b.sequence(
        module.call("unsafe", b.literal(describeCallee(access)), module.place(access)),
        region.children(node),
      ),
    };
  }
  const intrinsic = callee.kind === "api" && ts.isCallExpression(node) && project.conventions.ofIntrinsic(node);
  if (intrinsic) {
    const args = passed((node as ts.CallExpression).arguments, intrinsic, region);
    return { node: b.call(access, ...args), bare: intrinsic.result };
  }
  const convention = conventionOf(node, callee, region);
  if (convention !== undefined) {
    const made = twinCall(node as ts.CallExpression, callee, convention, region);
    return received(made, convention, convention.lends ? project.layouts.classAt(node) : undefined, region);
  }

  if (needsNoCheck(node, callee, region)) {
    if (callee.kind === "builtIn" && callee.effect?.kind === "constant" && readsObjects(node, callee.name, region)) {
      const { fn, receiver } = bind(access, region);
      return { node: invoke(node, { fn: module.call("observed", fn, b.literal(callee.name)), receiver }, region) };
    }
    const makesGenerator = callee.kind === "project" && isFn(callee.target) && isGenerator(callee.target);
    return { node: makesGenerator ? module.call("born", direct(node, region)) : direct(node, region) };
  }
  const isConsole =
    isMemberAccess(access) && ts.isIdentifier(access.expression) && access.expression.text === "console";
  if (isConsole && callee.kind === "builtIn" && callee.effect?.kind === "output" && ts.isCallExpression(node)) {
    const args = node.arguments.map((argument) => region.value(argument));
    return { node: module.call("print", b.literal(accessedKey(access) as string), ...args) };
  }
  const { fn, receiver } = bind(access, region);
  const checked =
    callee.kind === "vouched" ? module.call("vouch", fn) : module.call("callable", fn, module.place(access));
  const made = invoke(node, { fn: b.standingFor(access, checked), receiver }, region);
  // A reviver could give an older object.
  const isNew = callee.kind === "builtIn" && callee.name === "JSON.parse" && argumentsOf(node).length === 1;
  return { node: isNew ? module.call("born", made) : made };
}
