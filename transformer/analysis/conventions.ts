// Which variables, parameters and results are held as bare addresses. An address is good only while its transaction is
// open, so it must never get where a closure, a suspended call or an outer variable could keep it.
import ts from "typescript";
import type { Convention as Spelling } from "../../runtime/contract/abi.js";
import { LOAN, TAKES_LOANS } from "../../runtime/contract/collections.js";
import {
  constructorOf,
  contains,
  decoratorsOf,
  type Fn,
  hasModifier,
  hasPlainParameters,
  isFn,
  isFunctionLiteral,
  isStatic,
  isSuper,
  isThis,
  keyOf,
  parametersOf,
  rewrap,
  walk,
  writeKind,
  isConstant,
} from "../syntax/nodes.js";
import { instanceFields, type Layouts } from "./layouts.js";
import { memo } from "./memo.js";
import type { Spellings } from "./spellings.js";
import type { Types } from "./types.js";
import { isHoisted, type Variable, type Variables } from "./variables.js";

/** The class of which a bare address is known to be an instance, or undefined for an ordinary value. */
export type Bare = ts.ClassDeclaration | undefined;

export interface Convention {
  readonly receiver: Bare;
  readonly parameters: readonly Bare[];
  readonly result: Bare;
  /** For a method of a collection: its first two arguments, and a result that is not bare, may be loans. */
  readonly lends?: boolean;
}

export const ORDINARY: Convention = { receiver: undefined, parameters: [], result: undefined };

export class Conventions {
  constructor(
    private readonly types: Types,
    private readonly spellings: Spellings,
    private readonly layouts: Layouts,
    private readonly variables: Variables,
  ) {}

  readonly ofVariable = memo((variable: Variable): Bare => {
    if (!ts.isIdentifier(variable.name) || !canBeBare(variable) || !this.layouts.hasAny()) return undefined;
    const bare = this.layouts.classAt(variable.name);
    if (bare === undefined || this.variables.isResumable(this.variables.scopeOf(variable))) return undefined;
    const call = this.variables.callOf(variable);
    const staysInside = (use: ts.Identifier): boolean => {
      if (this.variables.callOf(use) !== call) return false;
      const write = writeKind(use);
      // A parameter of an atomic function is copied at the start of each attempt.
      return (
        write === undefined || (write === "operator" && !!this.variables.crossings(use)?.every((one) => one === call))
      );
    };
    return this.variables.usesOf(variable).every(staysInside) ? bare : undefined;
  });

  /** Whether all the `this` in a method or an initialiser is used in that very call. */
  #keepsThis(root: ts.Node): boolean {
    let keeps = true;
    walk(root, (node) => {
      if (isThis(node)) keeps &&= this.variables.callOf(node) === root;
      if (isSuper(node)) keeps &&= ts.isCallExpression(node.parent);
      return node === root || !bindsThis(node);
    });
    return keeps;
  }

  /** The class as which `this` can be held in one of its methods. */
  receiverOf(method: ts.Node): Bare {
    const isInstanceMethod =
      ts.isMethodDeclaration(method) && !isStatic(method) && this.layouts.isLaidOut(method.parent);
    return isInstanceMethod && this.#keepsThis(method) ? (method.parent as ts.ClassDeclaration) : undefined;
  }

  /**
   * How callers may call the twin of a function, if it is to have one. One that needs no addresses has a twin all the
   * same: V8 inlines by size, so barriers in the function itself would slow its calls outside transactions.
   */
  readonly ofTwin = memo((fn: ts.Node): Convention | undefined => {
    if (!this.#canHaveTwin(fn)) return undefined;
    const ordinary = this.spellings.isTransaction(fn) ? undefined : ORDINARY;
    if (!this.layouts.hasAny()) return ordinary;
    const signature = this.types.checker.getSignatureFromDeclaration(fn);
    const convention = {
      receiver: this.receiverOf(fn) && this.#firstToDeclare(fn as ts.MethodDeclaration),
      parameters: parametersOf(fn).map(this.ofVariable),
      result: signature && this.layouts.classOfType(signature.getReturnType()),
      lends:
        ts.isMethodDeclaration(fn) && this.layouts.isCollection(fn.parent) && TAKES_LOANS.test(keyOf(fn.name) ?? ""),
    };
    return convention.receiver || convention.result || convention.parameters.some(Boolean) ? convention : ordinary;
  });

  #canHaveTwin(fn: ts.Node): fn is Fn {
    if (!isFn(fn)) {
      return (
        ts.isMethodDeclaration(fn) &&
        (this.layouts.isCollection(fn.parent) || hasModifier(fn, ts.ModifierFlags.Abstract))
      );
    }
    if (this.variables.isResumable(fn) || !hasPlainParameters(fn) || !this.#isDefinedOnce(fn)) return false;
    const isTiedToOriginal = (node: ts.Node): boolean =>
      isSuper(node) || ts.isMetaProperty(node) || (ts.isIdentifier(node) && node.text === "arguments");
    return !contains(fn, isTiedToOriginal, bindsThis);
  }

  /** At the top level of a module, where the twin can stand beside it. */
  #isDefinedOnce(fn: Fn): boolean {
    if (ts.isFunctionDeclaration(fn)) return ts.isSourceFile(fn.parent) && fn.name !== undefined;
    if (ts.isMethodDeclaration(fn)) {
      const isReachable =
        !ts.isComputedPropertyName(fn.name) && (!ts.isPrivateIdentifier(fn.name) || this.layouts.isShared(fn.parent));
      const isUndecorated = decoratorsOf(fn).length === (this.spellings.formOf(fn) ? 1 : 0);
      return isReachable && isUndecorated && ts.isClassDeclaration(fn.parent) && ts.isSourceFile(fn.parent.parent);
    }
    const variable = isFunctionLiteral(fn) && fn.name === undefined ? this.variableHolding(fn) : undefined;
    return variable !== undefined && ts.isSourceFile(variable.parent.parent.parent);
  }

  /** The constant that a statement declares with a literal, or with `atomic(literal)`, as its value. */
  variableHolding(literal: ts.Node): ts.VariableDeclaration | undefined {
    const value = this.spellings.formOf(literal) === "atomic" ? rewrap(literal).parent : literal;
    const { parent } = rewrap(value);
    const isNamed = isConstant(parent) && ts.isIdentifier(parent.name) && ts.isVariableStatement(parent.parent.parent);
    return isNamed ? parent : undefined;
  }

  /** Overrides name the same class as the method that they override, so that one convention serves a virtual call. */
  #firstToDeclare(method: ts.MethodDeclaration): ts.ClassDeclaration {
    const key = keyOf(method.name);
    const lineage = this.layouts.lineage(method.parent as ts.ClassDeclaration);
    if (ts.isPrivateIdentifier(method.name)) return lineage[0];
    return lineage.findLast(({ members }) => members.some(({ name }) => name && keyOf(name) === key)) ?? lineage[0];
  }

  /** How the constructor of a shared class takes its instance and its arguments. */
  readonly ofConstructor = memo((node: ts.ClassLikeDeclaration | undefined): Convention => {
    if (!node || !ts.isClassDeclaration(node) || !this.layouts.isLaidOut(node)) return ORDINARY;
    const constructor = constructorOf(node);
    const [, base] = this.layouts.lineage(node);
    const parts = [constructor ?? [], instanceFields(node).filter(ts.isPropertyDeclaration)].flat();
    const receiver = parts.every((part) => this.#keepsThis(part)) ? node : undefined;
    if (constructor === undefined) return { ...(base ? this.ofConstructor(base) : ORDINARY), receiver };
    const usesArguments = contains(constructor, (part) => ts.isIdentifier(part) && part.text === "arguments");
    return {
      receiver,
      parameters: usesArguments ? [] : constructor.parameters.map(this.ofVariable),
      result: undefined,
    };
  });

  /** The intrinsics of the collections take and return every shared object as its address. */
  ofIntrinsic(call: ts.CallExpression): Convention | undefined {
    const file = this.types.symbolAt(call.expression)?.valueDeclaration?.getSourceFile();
    if (!this.spellings.apiCalled(call) || !file?.fileName.endsWith("/objects/tables.ts")) return undefined;
    const parameters = call.arguments.map((argument) => this.layouts.classAt(argument));
    return { receiver: undefined, parameters, result: this.layouts.classAt(call) };
  }

  /** As the runtime reads it. */
  spell({ receiver, parameters, result, lends }: Convention): Spelling {
    const id = (bare: Bare): string => (bare ? this.layouts.idOf(bare) : "");
    if (lends) return `${id(receiver)},${LOAN},${LOAN}>${id(result) || LOAN}`;
    return `${[receiver, ...parameters].map(id).join(",").replace(/,+$/, "")}>${id(result)}`;
  }
}

function canBeBare(variable: Variable): boolean {
  if (ts.isParameter(variable)) return variable.dotDotDotToken === undefined;
  if (ts.isBindingElement(variable) || isHoisted(variable) || ts.isCatchClause(variable.parent)) return false;
  const statement = variable.parent.parent;
  const isDisposed = (variable.parent.flags & ts.NodeFlags.Using) !== 0;
  return !isDisposed && (ts.isVariableStatement(statement) || ts.isForStatement(statement));
}

/** Whether `this` inside a node is another than outside it. */
export const bindsThis = (node: ts.Node): boolean =>
  (isFn(node) && !ts.isArrowFunction(node)) || ts.isPropertyDeclaration(node) || ts.isClassStaticBlockDeclaration(node);
