// A twin is the instrumented version of a function that takes and returns bare addresses, so that calls need no handles.
import ts from "typescript";
import type { Bare, Convention } from "../analysis/conventions.js";
import { qualifiedName } from "../analysis/library-mark.js";
import type { Project } from "../analysis/project.js";
import type { Fn } from "../syntax/nodes.js";
import type { Module } from "./module.js";
import type { Region, Value } from "./region.js";

/** The convention of a function's twin, if one is emitted. */
export function twinOf(fn: Fn, { conventions, origins, reach, spellings }: Project): Convention | undefined {
  const isWanted =
    spellings.isTransaction(fn) && !origins.isCollection(fn) ? reach.isCalledInside(fn) : reach.isEntry(fn);
  return isWanted ? conventions.ofTwin(fn) : undefined;
}

function versionName(version: string, fn: Fn, module: Module): ts.Identifier {
  return module.nameFor(version, fn, () => {
    const wanted = `${qualifiedName(fn).replace(/[^\w$]+/g, "$")}$${version}`;
    return ts.isMethodDeclaration(fn) ? module.variable(wanted) : module.name(wanted);
  });
}

export const twinName = (fn: Fn, module: Module): ts.Identifier => versionName("twin", fn, module);

/** Of the copy that hot calls go to outside transactions. */
export const plainName = (fn: Fn, module: Module): ts.Identifier => versionName("plain", fn, module);

/** Emits arguments, each held as a convention wants it. */
export function passed(
  args: readonly ts.Expression[],
  { parameters, lends }: Convention,
  region: Region,
): ts.Expression[] {
  return args.map((argument, index) => {
    if (!lends || index > 1) return region.as(argument, parameters[index]);
    const { node, bare } = region.lower(argument);
    return bare ? region.module.call("lend", node) : node;
  });
}

/** The result of a call of a twin. `wanted` is the class as which to hold a loan. */
export function received(node: ts.Expression, { result, lends }: Convention, wanted: Bare, { module }: Region): Value {
  if (!lends || result !== undefined) return { node, bare: result };
  return {
    node: wanted ? module.call("repayAs", node, module.brand(wanted)) : module.call("repay", node),
    bare: wanted,
  };
}
