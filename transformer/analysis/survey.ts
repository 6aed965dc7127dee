// One pass over the project, for what has to be found without following any call.
import ts from "typescript";
import { effectOf } from "../../runtime/contract/effects.js";
import { isAtomicBlock } from "../syntax/blocks.js";
import type { AnyNode } from "../syntax/kinds.js";
import {
  accessedKey,
  argumentOf,
  baseOf,
  type Fn,
  isAssignment,
  isCallee,
  isConstant,
  isFn,
  isFunctionLiteral,
  isGenerator,
  isMemberAccess,
  isReference,
  isUpdate,
  keyOf,
  type MemberAccess,
  rewrap,
  walk,
  writeKind,
} from "../syntax/nodes.js";
import { type Callees, isBindCall } from "./callees.js";
import type { Jsx } from "./jsx.js";
import { append, once } from "./memo.js";
import type { Origins } from "./origins.js";
import type { Spellings } from "./spellings.js";

/** Stands for the names that are computed at run time. */
export const COMPUTED = "@computed";

/** Goes by names alone, as in `items.map(String)`. `Boolean` never looks into what it is given. */
function isBuiltInValue(node: ts.Identifier | ts.PropertyAccessExpression): boolean {
  const first = ts.isIdentifier(node) ? node : node.expression;
  if (!ts.isIdentifier(first)) return false;
  const name = ts.isIdentifier(node) ? node.text : `${first.text}.${node.name.text}`;
  if (name === "Boolean" || effectOf(name) === undefined) return false;
  const { parent } = rewrap(node);
  const isOperand = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
  if (isCallee(node) || isOperand || isMemberAccess(parent) || ts.isExpressionWithTypeArguments(parent)) return false;
  return !ts.isIdentifier(node) || isReference(node);
}

export class Survey {
  readonly blocks: ts.Block[] = [];
  readonly apiCalls: ts.CallExpression[] = [];
  readonly apiDecorators: ts.Decorator[] = [];
  readonly classes: ts.ClassLikeDeclaration[] = [];
  readonly generators: Fn[] = [];
  readonly bindCalls: ts.CallExpression[] = [];
  /** Methods, and the values given to properties, by name. */
  readonly members = new Map<string, (Fn | ts.Expression)[]>();
  readonly accessors = new Map<string, (Fn | ts.PropertyDeclaration)[]>();
  /** Arguments from which an object gets traps or accessors, which any access may then run. */
  readonly interceptors: ts.Expression[] = [];
  /** The names of the classes that some class extends. */
  readonly extended = new Set<string>();
  readonly functions: Fn[] = [];
  readonly calls: ts.CallExpression[] = [];
  /** The variables and members that are assigned or deleted, where they are. */
  readonly targets = new Set<ts.Identifier | MemberAccess>();
  readonly arrayPatterns: ts.ArrayBindingPattern[] = [];
  /** Whether a built-in is used as a value, so that a call through a variable may turn out to be of it. */
  passesBuiltIns = false;

  constructor(
    private readonly origins: Origins,
    private readonly spellings: Spellings,
    private readonly callees: Callees,
    private readonly jsx: Jsx,
  ) {
    for (const file of origins.sources) walk(file, (node) => this.#note(node as AnyNode));
  }

  #note(node: AnyNode): void {
    switch (node.kind) {
      case ts.SyntaxKind.Identifier:
      case ts.SyntaxKind.PropertyAccessExpression:
        return void (this.passesBuiltIns ||= isBuiltInValue(node));
      case ts.SyntaxKind.Block:
        return void (isAtomicBlock(node) && this.blocks.push(node));
      case ts.SyntaxKind.Decorator:
        return void (this.spellings.apiDecorator(node) && this.apiDecorators.push(node));
      case ts.SyntaxKind.CallExpression:
      case ts.SyntaxKind.NewExpression:
        return this.#noteCall(node);
      case ts.SyntaxKind.ClassDeclaration:
      case ts.SyntaxKind.ClassExpression:
        return this.#noteClass(node);
      case ts.SyntaxKind.PropertyDeclaration:
      case ts.SyntaxKind.PropertyAssignment:
        if (ts.isAutoAccessorPropertyDeclaration(node)) this.#noteAccessor(node);
        return node.initializer && append(this.members, keyOf(node.name) ?? COMPUTED, node.initializer);
      case ts.SyntaxKind.ShorthandPropertyAssignment:
        return append(this.members, node.name.text, node.name);
      case ts.SyntaxKind.BinaryExpression:
        return isAssignment(node) ? this.#noteAssignment(node) : undefined;
      case ts.SyntaxKind.PrefixUnaryExpression:
      case ts.SyntaxKind.PostfixUnaryExpression:
        return isUpdate(node) ? this.#noteTargets(node.operand) : undefined;
      case ts.SyntaxKind.DeleteExpression:
        return this.#noteTargets(node.expression);
      case ts.SyntaxKind.ForInStatement:
      case ts.SyntaxKind.ForOfStatement:
        return ts.isExpression(node.initializer) ? this.#noteTargets(node.initializer) : undefined;
      case ts.SyntaxKind.ArrayBindingPattern:
        return void this.arrayPatterns.push(node);
      default:
        if (isFn(node)) this.#noteFunction(node);
    }
  }

  #noteClass(node: ts.ClassLikeDeclaration): void {
    this.classes.push(node);
    const base = baseOf(node);
    if (base !== undefined) walk(base, (part) => void (ts.isIdentifier(part) && this.extended.add(part.text)));
  }

  #noteAssignment({ left, operatorToken, right }: ts.BinaryExpression): void {
    this.#noteTargets(left);
    const key =
      operatorToken.kind === ts.SyntaxKind.EqualsToken && isMemberAccess(left) ? accessedKey(left) : undefined;
    if (key !== undefined) append(this.members, key, right);
  }

  #noteTargets(pattern: ts.Node): void {
    walk(pattern, (node) => {
      if (!ts.isIdentifier(node) && !isMemberAccess(node)) return true;
      if (writeKind(node)) this.targets.add(node);
      return false;
    });
  }

  #noteFunction(fn: Fn): void {
    this.functions.push(fn);
    if (isGenerator(fn)) this.generators.push(fn);
    if (ts.isMethodDeclaration(fn)) append(this.members, keyOf(fn.name) ?? COMPUTED, fn);
    if (ts.isAccessor(fn)) this.#noteAccessor(fn);
  }

  /** One named by a number is found by any index. */
  #noteAccessor(accessor: (Fn & ts.AccessorDeclaration) | ts.PropertyDeclaration): void {
    const key = keyOf(accessor.name);
    append(this.accessors, key === undefined || /^\d+$/.test(key) ? COMPUTED : key, accessor);
  }

  #noteCall(call: ts.CallExpression | ts.NewExpression): void {
    const callee = call.expression;
    if (ts.isCallExpression(call) && !ts.isDecorator(call.parent) && this.spellings.apiCalled(call))
      this.apiCalls.push(call);
    if (ts.isCallExpression(call)) this.calls.push(call);
    if (isBindCall(call)) this.bindCalls.push(call);
    const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : ts.isIdentifier(callee) ? callee.text : "";
    const hasDescriptors = name === "create" && call.arguments?.length === 2 && callee.getText() === "Object.create";
    if (hasDescriptors || /^(Proxy|revocable|definePropert(y|ies)|__define[GS]etter__)$/.test(name))
      this.interceptors.push(...(call.arguments?.slice(-1) ?? []));
  }

  /** The members that compiled libraries know of, and so may call on the project's objects: overrides, for one. */
  readonly libraryMembers = once((): string[] => {
    const names = new Set(["@accessors"]);
    const visit = (node: ts.Node): void => {
      if ((ts.isClassElement(node) || ts.isTypeElement(node)) && node.name) names.add(keyOf(node.name) ?? COMPUTED);
      ts.forEachChild(node, visit);
    };
    this.origins.libraries().forEach(visit);
    return [...names];
  });

  /** The names that are used for something other than a call, or a callback that nobody hands back. */
  readonly #namesAsValues = once((): { variables: Set<string>; members: Set<string> } => {
    const [variables, members] = [new Set<string>(), new Set<string>()];
    const renamings: [original: string, alias: string][] = [];
    for (const file of this.origins.sources) {
      walk(file, (node) => {
        if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node))
          renamings.push([(node.propertyName ?? node.name).text, node.name.text]);
        else if (ts.isImportClause(node) && node.name) renamings.push(["default", node.name.text]);
        else if (ts.isJsxFragment(node)) members.add(this.jsx.fragmentName(node));
        else if (ts.isBindingElement(node) && ts.isPropertyName(node.propertyName ?? node.name))
          members.add(keyOf((node.propertyName ?? node.name) as ts.PropertyName) ?? COMPUTED);
        else if (ts.isIdentifier(node) && isReference(node) && !variables.has(node.text) && this.#isKept(node))
          variables.add(node.text);
        else if (isMemberAccess(node) && !members.has(accessedKey(node) ?? COMPUTED) && this.#isKept(node))
          members.add(accessedKey(node) ?? COMPUTED);
      });
    }
    for (let before = -1; before !== variables.size;) {
      before = variables.size;
      for (const [original, alias] of renamings)
        if (variables.has(alias) || members.has(alias)) variables.add(original);
    }
    return { variables, members };
  });

  /** Whether the value of an expression goes where a call through a variable might later find it. */
  #isKept(node: ts.Node): boolean {
    if (isCallee(node)) return false;
    const argument = argumentOf(node);
    const callee = argument && this.callees.of(argument.call);
    if (callee?.kind === "builtIn") return !callee.effect?.callbacks?.includes(argument?.index ?? -1);
    return callee?.kind !== "unsafe" && callee?.kind !== "api";
  }

  /** Whether a function is ever used as a value. Goes by names, so it may say yes when a namesake is. */
  isValue(fn: Fn): boolean {
    const { variables, members } = this.#namesAsValues();
    const isNamed = (name: string): boolean => variables.has(name) || members.has(name);
    if (ts.isMethodDeclaration(fn))
      return ts.isObjectLiteralExpression(fn.parent) || members.has(keyOf(fn.name) ?? COMPUTED);
    if (ts.isFunctionDeclaration(fn)) {
      const isDefault = ts.getCombinedModifierFlags(fn) & ts.ModifierFlags.Default;
      return isNamed(fn.name?.text ?? "") || (!!isDefault && isNamed("default"));
    }
    if (!isFunctionLiteral(fn)) return false;
    const { parent } = rewrap(fn);
    if (fn.name !== undefined && isNamed(fn.name.text)) return true;
    return isConstant(parent) && ts.isIdentifier(parent.name) ? isNamed(parent.name.text) : this.#isKept(fn);
  }
}
