// Which functions a call could run, where it does not name one.
import ts from "typescript";
import {
  argumentsOf,
  arityOf,
  contains,
  rewrap,
  type Fn,
  type Invocation,
  isCallee,
  isFn,
  isStatic,
  parametersOf,
} from "../syntax/nodes.js";
import type { Callee } from "./callees.js";
import type { Survey } from "./survey.js";
import { isUnknown, type Types } from "./types.js";
import type { Variables } from "./variables.js";

/** Assignability would miss generics. That the owner has every property of the receiver's type misses nothing. */
export function mayOwn(member: ts.Node, receiver: ts.Expression, types: Types, survey: Survey): boolean {
  const owner = ts.isMethodDeclaration(member) ? member.parent : member.parent.parent;
  const isLeafClass = ts.isClassDeclaration(owner) && !isStatic(member) && !survey.extended.has(owner.name?.text ?? "");
  if (!isLeafClass && !ts.isObjectLiteralExpression(owner)) return true;
  // Under an assertion, the types say nothing.
  if (contains(receiver, ts.isAssertionExpression) || ts.isAssertionExpression(rewrap(owner))) return true;
  const ownType = types.at(owner);
  return types.alternatives(types.at(receiver)).some((type) => {
    // Object literals get spread into each other, so one is ruled out only by a class or a built-in.
    if (isUnknown(type) || (!isLeafClass && !(type.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Variable))))
      return true;
    return type
      .getProperties()
      .every(
        ({ flags, name }) => flags & ts.SymbolFlags.Optional || /^(__@|#)/.test(name) || ownType.getProperty(name),
      );
  });
}

export function callsParameter(callee: Callee, index: number, variables: Variables): boolean {
  const parameter = callee.kind === "project" && isFn(callee.target) ? parametersOf(callee.target)[index] : undefined;
  if (parameter === undefined) return false;
  return variables.usesOf(parameter).some((use) => isCallee(use) && variables.callOf(use) === parameter.parent);
}

export const requiredParameters = (fn: Fn): number =>
  parametersOf(fn)
    .slice(0, arityOf(fn))
    .filter(({ questionToken }) => !questionToken).length;

/** The arguments that a function of the package runs inside a transaction. */
export function transactionalArguments(api: string | undefined, call: Invocation): readonly ts.Expression[] {
  const args = argumentsOf(call);
  if (api === "root") return args.slice(1, 2);
  if (api === "orElse") return args;
  return api !== undefined && /^(atomic|atomically|beforeCommit|openNested|untracked)$/.test(api)
    ? args.slice(0, 1)
    : [];
}
