// Questions about the shape of the tree that need no types.
import ts from "typescript";

/** A function of any kind that has a body. */
export type Fn = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };
export type FunctionLiteral = (ts.ArrowFunction | ts.FunctionExpression) & Fn;
export type MemberAccess = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type Invocation = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression;
export type JsxElement = ts.JsxElement | ts.JsxSelfClosingElement | ts.JsxFragment;
type Wrapper = ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression;

export const isFn = (node: ts.Node): node is Fn =>
  ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;

export function isFunctionLiteral(node: ts.Node): node is FunctionLiteral {
  const { kind } = node;
  return kind === ts.SyntaxKind.ArrowFunction || kind === ts.SyntaxKind.FunctionExpression;
}

export function isMemberAccess(node: ts.Node): node is MemberAccess {
  const { kind } = node;
  return kind === ts.SyntaxKind.PropertyAccessExpression || kind === ts.SyntaxKind.ElementAccessExpression;
}

export function isInvocation(node: ts.Node): node is Invocation {
  const { kind } = node;
  const { CallExpression, NewExpression, TaggedTemplateExpression } = ts.SyntaxKind;
  return kind === CallExpression || kind === NewExpression || kind === TaggedTemplateExpression;
}

export function isJsx(node: ts.Node): node is JsxElement {
  const { kind } = node;
  const { JsxElement, JsxSelfClosingElement, JsxFragment } = ts.SyntaxKind;
  return kind === JsxElement || kind === JsxSelfClosingElement || kind === JsxFragment;
}

export const isThis = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.ThisKeyword;
export const isSuper = (node: ts.Node): boolean => node.kind === ts.SyntaxKind.SuperKeyword;

/** Syntax that changes at most an expression's type. */
export function isWrapper(node: ts.Node): node is Wrapper {
  switch (node.kind) {
    case ts.SyntaxKind.ParenthesizedExpression:
    case ts.SyntaxKind.AsExpression:
    case ts.SyntaxKind.TypeAssertionExpression:
    case ts.SyntaxKind.NonNullExpression:
    case ts.SyntaxKind.SatisfiesExpression:
      return true;
    default:
      return false;
  }
}

export function unwrap(node: ts.Expression): ts.Expression {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The expression with all the wrappers around it. */
export function rewrap(node: ts.Node): ts.Node {
  return isWrapper(node.parent) ? rewrap(node.parent) : node;
}

export const calleeOf = (call: Invocation): ts.Expression =>
  unwrap(ts.isTaggedTemplateExpression(call) ? call.tag : call.expression);

export function argumentsOf(call: Invocation): readonly ts.Expression[] {
  if (!ts.isTaggedTemplateExpression(call)) return call.arguments ?? [];
  return ts.isTemplateExpression(call.template) ? call.template.templateSpans.map((span) => span.expression) : [];
}

export function isCallee(node: ts.Node): boolean {
  const { parent } = rewrap(node);
  return isInvocation(parent) && calleeOf(parent) === node;
}

/** The call that takes an expression as an argument, and at which position. */
export function argumentOf(node: ts.Node): { call: Invocation; index: number } | undefined {
  const argument = rewrap(node) as ts.Expression;
  const call = argument.parent;
  const index = isInvocation(call) ? argumentsOf(call).indexOf(argument) : -1;
  return index < 0 ? undefined : { call: call as Invocation, index };
}

/** Visits a tree in source order, but for its types. Returning false skips a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => boolean | void): void {
  // With a stack of its own, since a long chain of operators is a deep tree.
  const pending = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node; (node = pending.pop());) {
    if (isTypeOnly(node) || visit(node) === false) continue;
    ts.forEachChild(node, collect);
    while (children.length > 0) pending.push(children.pop() as ts.Node);
  }
}

export function contains(root: ts.Node, test: (node: ts.Node) => boolean, skip?: (node: ts.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= test(node);
    return !found && (node === root || !skip?.(node));
  });
  return found;
}

export function isTypeOnly(node: ts.Node): boolean {
  switch (node.kind) {
    case ts.SyntaxKind.Identifier:
    case ts.SyntaxKind.ExpressionWithTypeArguments:
      return false;
    case ts.SyntaxKind.InterfaceDeclaration:
    case ts.SyntaxKind.TypeAliasDeclaration:
    case ts.SyntaxKind.TypeParameter:
      return true;
    default:
      return ts.isTypeNode(node);
  }
}

export const hasModifier = (node: ts.Node, flag: ts.ModifierFlags): boolean =>
  (ts.getCombinedModifierFlags(node as ts.Declaration) & flag) !== 0;

export const isStatic = (node: ts.Node): boolean => hasModifier(node, ts.ModifierFlags.Static);
export const isAsync = (fn: Fn): boolean => hasModifier(fn, ts.ModifierFlags.Async);
export const isAwaitUsing = (node: ts.Node): node is ts.VariableDeclarationList =>
  ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.AwaitUsing) === ts.NodeFlags.AwaitUsing;

export const isForAwait = (node: ts.Node): boolean => ts.isForOfStatement(node) && node.awaitModifier !== undefined;
export const awaits = (node: ts.Node): boolean => ts.isAwaitExpression(node) || isForAwait(node) || isAwaitUsing(node);

export const isGenerator = (fn: Fn): boolean => fn.asteriskToken !== undefined;

export const decoratorsOf = (node: ts.Node): readonly ts.Decorator[] =>
  (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];

export const isConstant = (node: ts.Node): node is ts.VariableDeclaration =>
  ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Constant) !== 0;

/** Parameters that exist at run time: all but a declared `this`. */
export const parametersOf = (fn: ts.SignatureDeclaration): readonly ts.ParameterDeclaration[] =>
  fn.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");

/** What a function's `length` is. */
export function arityOf(fn: ts.SignatureDeclaration): number {
  const parameters = parametersOf(fn);
  const end = parameters.findIndex((parameter) => parameter.initializer ?? parameter.dotDotDotToken);
  return end < 0 ? parameters.length : end;
}

export function isInert(node: ts.Expression): boolean {
  if (ts.isPrefixUnaryExpression(node)) return ts.isNumericLiteral(node.operand);
  const { TrueKeyword, FalseKeyword } = ts.SyntaxKind;
  return ts.isLiteralExpression(node) || isNullish(node) || node.kind === TrueKeyword || node.kind === FalseKeyword;
}

/** Whether binding the parameters can neither read nor run anything. */
export const hasPlainParameters = (fn: Fn): boolean =>
  fn.parameters.every(({ name, initializer }) => ts.isIdentifier(name) && (!initializer || isInert(initializer)));

export const isNullish = (node: ts.Node): boolean =>
  node.kind === ts.SyntaxKind.NullKeyword || (ts.isIdentifier(node) && node.text === "undefined");

function literalKey(key: ts.Expression): string | undefined {
  if (ts.isStringLiteralLike(key) || ts.isNumericLiteral(key)) return key.text;
  const wellKnown = ts.isPropertyAccessExpression(key) && ts.isIdentifier(key.expression) && key.expression.text;
  return wellKnown === "Symbol" ? `@${(key as ts.PropertyAccessExpression).name.text}` : undefined;
}

/** A member's name, if it is spelt out. `Symbol.iterator` and its like give `@iterator`. */
export const keyOf = (name: ts.PropertyName): string | undefined =>
  ts.isComputedPropertyName(name) ? literalKey(name.expression) : name.text;

export const accessedKey = (access: MemberAccess): string | undefined =>
  ts.isPropertyAccessExpression(access) ? access.name.text : literalKey(access.argumentExpression);

export const constructorOf = (node: ts.ClassLikeDeclaration): (ts.ConstructorDeclaration & Fn) | undefined =>
  node.members.find((member) => ts.isConstructorDeclaration(member) && isFn(member)) as ts.ConstructorDeclaration & Fn;

export const baseOf = (node: ts.ClassLikeDeclaration): ts.Expression | undefined =>
  node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;

/** Whether an identifier stands for a variable, as opposed to naming a declaration, a member or a label. */
export function isReference(node: ts.Identifier): boolean {
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

/** The name that JavaScript gives an anonymous function or class from where it stands. */
export function inferredName(node: ts.Node): string | undefined {
  const { parent } = rewrap(node);
  if (ts.isExportAssignment(parent)) return "default";
  if (ts.isBinaryExpression(parent)) {
    return ts.isIdentifier(parent.left) && isAssignment(parent) ? parent.left.text : undefined;
  }
  const { name, initializer } = parent as { name?: ts.Node; initializer?: ts.Node };
  return initializer === rewrap(node) && name && ts.isPropertyName(name) ? keyOf(name) : undefined;
}

export const isAssignment = ({ operatorToken: { kind } }: ts.BinaryExpression): boolean =>
  kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;

export const isUpdate = (node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression =>
  (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
  (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken);

/** How an expression is written to: by an operator, as part of a pattern or a loop's head, or by `delete`. */
export function writeKind(node: ts.Node): "operator" | "pattern" | "delete" | undefined {
  const target = rewrap(node);
  const { parent } = target;
  if (ts.isDeleteExpression(parent)) return "delete";
  if (isUpdate(parent)) return "operator";
  if (ts.isBinaryExpression(parent) && parent.left === target && isAssignment(parent)) {
    return writeKind(parent) === "pattern" ? "pattern" : "operator";
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) {
    return parent.initializer === target ? "pattern" : undefined;
  }
  return enclosingLiteral(target) && writeKind(enclosingLiteral(target) as ts.Node) ? "pattern" : undefined;
}

function enclosingLiteral(node: ts.Node): ts.Node | undefined {
  const { parent } = node;
  if (ts.isArrayLiteralExpression(parent)) return parent;
  if (ts.isSpreadElement(parent)) return ts.isArrayLiteralExpression(parent.parent) ? parent.parent : undefined;
  const isValue =
    ts.isSpreadAssignment(parent) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === node) ||
    (ts.isShorthandPropertyAssignment(parent) && parent.name === node);
  return isValue ? parent.parent : undefined;
}
