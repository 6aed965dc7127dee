// The table of calls: what the compiler can tell about the function that an expression stands for.
import ts from "typescript";
import { ABI_VERSION } from "../../runtime/contract/abi.js";
import { type Effect, effectOf } from "../../runtime/contract/effects.js";
import { nodeEffects } from "../../runtime/contract/node-effects.js";
import {
  accessedKey,
  baseOf,
  calleeOf,
  decoratorsOf,
  type Fn,
  type Invocation,
  isAsync,
  isConstant,
  isFn,
  isMemberAccess,
  isSuper,
  type MemberAccess,
  unwrap,
} from "../syntax/nodes.js";
import { type LibraryMark, qualifiedName } from "./library-mark.js";
import { memo } from "./memo.js";
import { nodeName } from "./node-names.js";
import type { Origins } from "./origins.js";
import type { Spellings } from "./spellings.js";
import type { Types } from "./types.js";

export type Callee =
  /** The project's own. Unless `certain`, an override or a replacement may run instead. */
  | { readonly kind: "project"; readonly target: Fn | ts.ClassLikeDeclaration; readonly certain: boolean }
  /** Known only at run time. A `member` is looked for by name; a `value` could be any function. */
  | { readonly kind: "member" | "value"; readonly declaration?: ts.Declaration }
  /** The result of `pure`, or of `atomic` or `bind` on `inner`. */
  | { readonly kind: "wrapper"; readonly call: ts.CallExpression; readonly inner?: ts.Expression }
  | { readonly kind: "builtIn"; readonly name: string; readonly effect: Effect | undefined }
  | { readonly kind: "api"; readonly name: string }
  /** Instrumented by another compilation. */
  | {
      readonly kind: "library";
      readonly ours: boolean;
      readonly isAsync?: boolean;
      readonly declaration?: ts.Declaration;
    }
  | { readonly kind: "vouched" }
  | {
      readonly kind: "unsafe";
      readonly reason: string;
      readonly packageName?: string;
      readonly via?: readonly string[];
    }
  | { readonly kind: "incompatible"; readonly file: ts.SourceFile; readonly version: number };

export const IS_ASYNC = "it is async, and would go on after the transaction";

const UNSAFE_API: Readonly<Record<string, string>> = {
  spawn: "it starts a thread",
  configure: "it changes the whole process",
  pack: "it hands objects to other threads",
  unpack: "it takes objects from other threads",
};

/** Interfaces of TypeScript's library that stand for another built-in's prototype. */
const PROTOTYPES: Readonly<Record<string, string>> = {
  ReadonlyArray: "Array",
  ReadonlyMap: "Map",
  ReadonlySet: "Set",
  CallableFunction: "Function",
  NewableFunction: "Function",
  PromiseLike: "Promise",
};
const SINGLETONS: Readonly<Record<string, string>> = {
  Math: "Math",
  JSON: "JSON",
  Atomics: "Atomics",
  Console: "console",
  Performance: "performance",
};

export class Callees {
  constructor(
    private readonly types: Types,
    private readonly origins: Origins,
    private readonly spellings: Spellings,
    private readonly purePackages: readonly string[],
  ) {}

  readonly of = memo((call: Invocation): Callee => {
    const callee = calleeOf(call);
    if (callee.kind === ts.SyntaxKind.ImportKeyword) return { kind: "unsafe", reason: "it loads a module" };
    if (isSuper(callee)) return this.baseConstructor(ts.findAncestor(call, ts.isClassLike));
    return ts.isNewExpression(call) ? this.constructed(callee) : this.resolve(callee);
  });

  baseConstructor(node: ts.ClassLikeDeclaration | undefined): Callee {
    const base = node && baseOf(node);
    return base === undefined ? { kind: "value" } : this.constructed(base);
  }

  constructed(expression: ts.Expression): Callee {
    const callee = this.resolve(expression);
    return callee.kind === "builtIn" ? builtIn(`new ${callee.name}`) : callee;
  }

  readonly resolve = memo(
    (expression: ts.Expression): Callee => {
      const node = unwrap(expression);
      if (isFn(node) || ts.isClassExpression(node)) return project(node, true);
      if (ts.isCallExpression(node)) return this.#resultOf(node);
      if (!ts.isIdentifier(node) && !isMemberAccess(node)) return { kind: "value" };
      const api = this.spellings.apiName(node);
      if (api !== undefined)
        return api in UNSAFE_API ? { kind: "unsafe", reason: UNSAFE_API[api] } : { kind: "api", name: api };
      const declarations = this.#symbolOf(node)?.declarations ?? [];
      const declaration = declarations.find(isFn) ?? declarations.find(isValueDeclaration);
      if (declaration === undefined) return { kind: "value" };
      return this.origins.isProject(declaration)
        ? this.#declaredHere(node, declaration)
        : this.declaredElsewhere(declaration);
    },
    { kind: "value" },
  );

  #symbolOf(node: ts.Identifier | MemberAccess): ts.Symbol | undefined {
    if (ts.isIdentifier(node)) return this.types.symbolAt(node);
    if (ts.isPropertyAccessExpression(node)) return this.types.symbolAt(node.name);
    return ts.isStringLiteralLike(node.argumentExpression) ? this.types.symbolAt(node.argumentExpression) : undefined;
  }

  #resultOf(call: ts.CallExpression): Callee {
    const api = this.spellings.apiCalled(call);
    const [first] = call.arguments;
    if (api === "pure") return { kind: "wrapper", call };
    if (api === "atomic" && first !== undefined) {
      return this.spellings.formOf(unwrap(first)) ? this.resolve(first) : { kind: "wrapper", call, inner: first };
    }
    return isBindCall(call)
      ? { kind: "wrapper", call, inner: (calleeOf(call) as MemberAccess).expression }
      : { kind: "value" };
  }

  #declaredHere(use: ts.Expression, declaration: ts.Declaration): Callee {
    if (ts.isFunctionDeclaration(declaration) || ts.isFunctionExpression(declaration) || ts.isClassLike(declaration)) {
      return project(
        declaration as Fn,
        decoratorsOf(declaration).every((one) => this.spellings.apiDecorator(one) === "shared"),
      );
    }
    if (ts.isMethodDeclaration(declaration) && isFn(declaration))
      return project(declaration, ts.isPrivateIdentifier(declaration.name));
    if (ts.isExportAssignment(declaration)) return this.resolve(declaration.expression);
    if (isConstant(declaration) && declaration.initializer !== undefined) {
      const callee = this.resolve(declaration.initializer);
      // Taken off its object, a method is no longer found by its name.
      const isDetached =
        isMemberAccess(unwrap(declaration.initializer)) &&
        (callee.kind === "member" || (callee.kind === "project" && !callee.certain));
      return isDetached ? { kind: "value" } : callee;
    }
    if (ts.isBindingElement(declaration)) {
      const origin = this.types.at(use).symbol?.declarations?.[0];
      if (origin && ts.isFunctionDeclaration(origin) && !this.origins.isProject(origin))
        return this.declaredElsewhere(origin);
    }
    const { initializer } = declaration as { initializer?: ts.Expression };
    if ((ts.isPropertyDeclaration(declaration) || ts.isPropertyAssignment(declaration)) && initializer !== undefined) {
      const callee = this.resolve(initializer);
      if (callee.kind === "project") return { ...callee, certain: false };
    }
    return { kind: isMethod(declaration) ? "member" : "value", declaration };
  }

  /** A browser declares much of its plain state by accessors, and the run-time checks cover its setters. */
  foreignAccessor(accessor: ts.Declaration): Callee | undefined {
    const isCode =
      ts.isClassLike(accessor.parent) && !this.origins.isProject(accessor) && !this.origins.isBuiltIn(accessor);
    return isCode ? this.declaredElsewhere(accessor) : undefined;
  }

  /** For code that is known only by its declaration. */
  readonly declaredElsewhere = memo((declaration: ts.Declaration): Callee => {
    if (this.origins.isRuntime(declaration)) return { kind: "library", ours: true, declaration };
    const isLanguage = this.origins.isLanguage(declaration);
    const packageName = this.origins.packageName(declaration);
    if (isLanguage || packageName === undefined || this.origins.isHost(declaration)) {
      const name = builtInName(declaration, packageName);
      if (isLanguage || effectOf(name) !== undefined) return builtIn(name);
    }
    const harmless = nodeName(declaration, this.origins);
    if (harmless !== undefined) return builtIn(harmless);
    if (this.purePackages.some((name) => name.replace(/^node:/, "") === packageName)) return { kind: "vouched" };
    const mark = this.origins.markOf(declaration.getSourceFile());
    if (mark !== undefined) return this.#inLibrary(declaration, mark, packageName);
    // An interface in the project's own declaration file says nothing about who implements it.
    const isSignature = ts.isTypeElement(declaration) && !ts.isClassLike(declaration.parent);
    if (isSignature && this.origins.isLocal(declaration)) return { kind: isMethod(declaration) ? "member" : "value" };
    return {
      kind: "unsafe",
      reason: this.origins.isReferenced(declaration)
        ? 'its project was compiled without the plugin option "instrumentExports"'
        : "it is known only by its declaration, and may do I/O",
      packageName: this.origins.isLocal(declaration) ? undefined : packageName,
    };
  });

  #inLibrary(declaration: ts.Declaration, mark: LibraryMark, packageName: string | undefined): Callee {
    if (mark.version !== ABI_VERSION)
      return { kind: "incompatible", file: declaration.getSourceFile(), version: mark.version };
    const name = qualifiedName(declaration);
    if (mark.unsafe[name]?.reason === IS_ASYNC) return { kind: "library", ours: false, isAsync: true };
    if (Object.hasOwn(mark.unsafe, name)) return { kind: "unsafe", ...mark.unsafe[name] };
    const isSignature = ts.isTypeElement(declaration) && !ts.isClassLike(declaration.parent);
    const isCallable =
      mark.complete || isSignature || mark.callable.includes(name) || mark.shared.includes(name.split(".")[0]);
    if (isCallable) return { kind: "library", ours: false };
    return {
      kind: "unsafe",
      reason: 'its library was compiled without the plugin option "instrumentExports"',
      packageName,
    };
  }
}

/** Whether only an async transaction may call it. */
export function isAsynchronous(callee: Callee): boolean {
  if (callee.kind === "project") return callee.certain && isFn(callee.target) && isAsync(callee.target);
  return callee.kind === "builtIn"
    ? callee.effect?.inAsync === true
    : callee.kind === "library" && callee.isAsync === true;
}

function project(target: Fn | ts.ClassLikeDeclaration, certain: boolean): Callee {
  return { kind: "project", target, certain };
}

function builtIn(name: string): Callee {
  const effect = effectOf(name) ?? nodeEffects().get(name);
  return effect?.kind === "unsafe" && !effect.inAsync
    ? { kind: "unsafe", reason: `it is ${effect.reason}` }
    : { kind: "builtIn", name, effect };
}

const isMethod = (node: ts.Node): boolean => ts.isMethodSignature(node) || ts.isMethodDeclaration(node);

const isValueDeclaration = (node: ts.Node): boolean =>
  !ts.isInterfaceDeclaration(node) && !ts.isModuleDeclaration(node) && !ts.isTypeAliasDeclaration(node);

export function isBindCall(node: ts.Node): node is ts.CallExpression {
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node)) return false;
  const callee = calleeOf(node);
  return isMemberAccess(callee) && accessedKey(callee) === "bind" && !isSuper(callee.expression);
}

/** The name under which the table of effects would have a declaration. Node's types put globals in modules. */
function builtInName(declaration: ts.Declaration, module: string | undefined): string {
  const path = qualifiedName(declaration)
    .split(".")
    .filter((part) => !part.includes(":") && part !== "global" && part !== module);
  const { parent } = declaration;
  if (!ts.isInterfaceDeclaration(parent)) return path.join(".");
  const [member, owner] = [path.pop(), path.pop() ?? ""];
  const name =
    SINGLETONS[owner] ??
    (owner.endsWith("Constructor") ? owner.slice(0, -"Constructor".length) : `${PROTOTYPES[owner] ?? owner}.prototype`);
  return [...path, name.replace(/^(Big)?(Int|Uint|Float)\d+(Clamped)?Array\b/, "TypedArray"), member].join(".");
}
