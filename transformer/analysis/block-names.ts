// What a profile calls a transaction that has no `name` option. It is given by its block, function, call or decorator.
import ts from "typescript";
import { keywordOf } from "../syntax/blocks.js";
import { argumentOf, decoratorsOf, inferredName, isFn, isFunctionLiteral, unwrap } from "../syntax/nodes.js";

/** The call or decorator that makes a function atomic. */
const spellingOf = (node: ts.Node): ts.Node =>
  (isFunctionLiteral(node) ? argumentOf(node)?.call : isFn(node) ? decoratorsOf(node).at(-1) : undefined) ?? node;

export const blockStart = (node: ts.Node): number => keywordOf(node) ?? spellingOf(node).getStart();

function memberName(member: ts.ClassElement, owner: ts.ClassLikeDeclaration): string {
  const own = ts.isConstructorDeclaration(member) ? "constructor" : (member.name?.getText() ?? "static");
  return `${owner.name?.text ?? inferredName(owner) ?? "class"}.${own}`;
}

/** The name of the innermost function, or member of a class, that has one. */
function enclosingName(start: ts.Node, isAtomicCall: (node: ts.Node) => boolean): string {
  for (let node = start; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isClassElement(node) && ts.isClassLike(node.parent)) return memberName(node, node.parent);
    if (!isFn(node) && !isAtomicCall(node)) continue;
    const isField = ts.isPropertyDeclaration(node.parent);
    const name = (isFn(node) ? node.name?.getText() : undefined) ?? (isField ? undefined : inferredName(node));
    if (name !== undefined) return name;
  }
  return "(top level)";
}

/** `isAtomicCall` knows `atomic(fn)`, whose result is named as a function would be. */
export function blockName(node: ts.Node, isAtomicCall: (node: ts.Node) => boolean): string {
  const argument = ts.isCallExpression(node) ? node.arguments[0] : undefined;
  const fn = argument && unwrap(argument);
  if (fn === undefined || isFunctionLiteral(fn)) return enclosingName(fn ?? node, isAtomicCall);
  const isNamed = ts.isIdentifier(fn) || ts.isPropertyAccessExpression(fn);
  const own = isAtomicCall(node) ? inferredName(node) : undefined;
  return own ?? (isNamed ? fn.getText() : enclosingName(node, isAtomicCall));
}
