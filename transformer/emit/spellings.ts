// `atomic(fn)` and `atomically(fn)`.
import ts from "typescript";
import { unwrap } from "../syntax/nodes.js";
import * as b from "./builder.js";
import type { Region } from "./region.js";

/** Undefined for any other call. */
export function spelling(call: ts.CallExpression, region: Region): ts.Expression | undefined {
  const { module, project } = region;
  const name = project.spellings.apiCalled(call);
  if (name !== "atomic" && name !== "atomically") return undefined;
  const args = call.arguments.map((argument) => region.value(argument));
  const form = args.length === 1 ? project.spellings.formOf(unwrap(call.arguments[0])) : undefined;
  // The literal has the loop in its body.
  if (form !== undefined) return form === "atomic" ? args[0] : b.call(args[0]);
  return module.call(name === "atomic" && args.length === 0 ? "atomicMethod" : name, module.site(call), ...args);
}
