// A twin is the instrumented version of a function that takes and returns bare addresses, so that calls need no handles.
import ts from "typescript";
import type { Convention } from "../analysis/conventions.js";
import { qualifiedName } from "../analysis/library-mark.js";
import type { Project } from "../analysis/project.js";
import type { Fn } from "../syntax/nodes.js";
import type { Module } from "./module.js";
import type { Region } from "./region.js";

/** The convention of a function's twin, if one is emitted. */
export function twinOf(fn: Fn, { conventions, origins, reach, spellings }: Project): Convention | undefined {
  const isWanted =
    spellings.isTransaction(fn) && !origins.isCollection(fn) ? reach.isCalledInside(fn) : reach.isEntry(fn);
  return isWanted ? conventions.ofTwin(fn) : undefined;
}

export function twinName(fn: Fn, module: Module): ts.Identifier {
  const wanted = `${qualifiedName(fn).replace(/[^\w$]+/g, "$")}$twin`;
  return module.nameFor("twin", fn, () => (ts.isMethodDeclaration(fn) ? module.variable(wanted) : module.name(wanted)));
}

/** Emits arguments, each held as a convention wants it. */
export const passed = (args: readonly ts.Expression[], { parameters }: Convention, region: Region): ts.Expression[] =>
  args.map((argument, index) => region.as(argument, parameters[index]));
