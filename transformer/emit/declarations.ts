// Variable declarations and `export default`.
import ts from "typescript";
import { unwrap } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { takenApart } from "./iteration.js";
import { keepingName } from "./marks.js";
import type { Region } from "./region.js";

/** Tells the runtime where a worker finds the function that a declaration exports, if `spawn` may be given it. */
function exported(
  declaration: ts.Node,
  initializer: ts.Expression,
  { module, project }: Region,
  value: ts.Expression,
): ts.Expression {
  const name = project.spawnable.get(declaration);
  if (name === undefined) return value;
  return module.call("spawnable", keepingName(unwrap(initializer), unwrap(value)), module.url, b.literal(name));
}

function initializerOf(node: ts.VariableDeclaration, initializer: ts.Expression, region: Region): ts.Expression {
  const value = region.as(initializer, region.addresses.get(node)?.bare);
  if (!ts.isIdentifier(node.name)) return takenApart(node.name, initializer, value, region);
  const isDisposed = region.instrumented && (node.parent.flags & ts.NodeFlags.Using) !== 0;
  return isDisposed
    ? region.module.call("disposable", value, region.module.place(node))
    : exported(node, initializer, region, value);
}

export function variableDeclaration(node: ts.VariableDeclaration, region: Region): ts.Node {
  const bare = region.usesAddresses ? region.project.conventions.ofVariable(node) : undefined;
  if (bare !== undefined) region.addresses.set(node, { node: node.name as ts.Identifier, bare });
  const initializer = node.initializer && initializerOf(node, node.initializer, region);
  return ts.factory.updateVariableDeclaration(
    node,
    region.one(node.name),
    node.exclamationToken,
    node.type,
    initializer,
  );
}

export function exportAssignment(node: ts.ExportAssignment, region: Region): ts.Node {
  return ts.factory.updateExportAssignment(
    node,
    node.modifiers,
    exported(node, node.expression, region, region.value(node.expression)),
  );
}
