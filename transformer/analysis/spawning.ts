// The functions that `spawn` may be given, and the names under which a worker can import them.
import ts from "typescript";
import { type Diagnostics, messages } from "../diagnostics.js";
import { isConstant, unwrap } from "../syntax/nodes.js";
import type { Origins } from "./origins.js";
import type { Spellings } from "./spellings.js";
import type { Survey } from "./survey.js";
import type { Types } from "./types.js";

export type Exported = ts.FunctionDeclaration | ts.VariableDeclaration | ts.ExportAssignment;

export function findSpawnable(
  { types, origins, spellings, survey }: { types: Types; origins: Origins; spellings: Spellings; survey: Survey },
  everyExport: boolean,
  diagnostics: Diagnostics,
): Map<ts.Node, string> {
  const exportsOf = (file: ts.SourceFile): Map<ts.Node, string> => {
    const module = types.checker.getSymbolAtLocation(file);
    const found = new Map<ts.Node, string>();
    for (const symbol of module ? types.checker.getExportsOfModule(module) : []) {
      const declaration = declarationOf(types.resolveAlias(symbol));
      const isFunction =
        declaration && types.checker.getTypeOfSymbol(types.resolveAlias(symbol)).getCallSignatures().length > 0;
      if (isFunction && declaration.getSourceFile() === file && isTopLevel(declaration))
        found.set(declaration, symbol.name);
    }
    return found;
  };

  const spawnable = new Map<ts.Node, string>();
  const add = (argument: ts.Expression): boolean => {
    const node = unwrap(argument);
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return refuse(node, "a closure");
    const declaration = ts.isIdentifier(name) ? declarationOf(types.symbolAt(name)) : undefined;
    if (declaration === undefined) return false;
    if (!origins.isProject(declaration))
      return (
        !!origins.markOf(declaration.getSourceFile())?.complete ||
        refuse(node, `${node.getText()}, which is not compiled with this project`)
      );
    const exportName = exportsOf(declaration.getSourceFile()).get(declaration);
    if (exportName !== undefined) return spawnable.set(declaration, exportName).size > 0;
    if (ts.isMethodDeclaration(declaration)) return refuse(node, `the method ${node.getText()}`);
    const value = isConstant(declaration) && declaration.initializer ? unwrap(declaration.initializer) : declaration;
    if (ts.isIdentifier(value)) return add(value);
    if (!ts.isFunctionLike(value) && spellings.apiCalled(value) !== "atomic") return false;
    return refuse(node, `${node.getText()}, which is ${isTopLevel(declaration) ? "not exported" : "a closure"}`);
  };
  const refuse = (node: ts.Node, what: string): true => (diagnostics.report(node, messages.notSpawnable(what)), true);

  const calls = survey.apiCalls.filter((call) => spellings.apiCalled(call) === "spawn" && call.arguments.length > 0);
  // A function that is known only at run time could be any export.
  const areAllKnown = calls.map((call) => add(call.arguments[0])).every(Boolean);
  if (everyExport || !areAllKnown)
    for (const file of origins.sources) for (const entry of exportsOf(file)) spawnable.set(...entry);
  return spawnable;
}

const declarationOf = (symbol: ts.Symbol | undefined): ts.Declaration | undefined =>
  symbol?.declarations?.find((node) => ts.isFunctionDeclaration(node) && node.body !== undefined) ??
  symbol?.valueDeclaration;

function isTopLevel(node: ts.Node): node is Exported {
  if (ts.isVariableDeclaration(node)) return ts.isSourceFile(node.parent.parent.parent);
  return (ts.isFunctionDeclaration(node) || ts.isExportAssignment(node)) && ts.isSourceFile(node.parent);
}
