// Escape analysis: the objects that the innermost scope has made, which a rollback can simply forget.
import ts from "typescript";
import {
  argumentsOf,
  baseOf,
  constructorOf,
  contains,
  type Fn,
  isCallee,
  isConstant,
  isFn,
  isMemberAccess,
  isSuper,
  isThis,
  type MemberAccess,
  rewrap,
  unwrap,
  walk,
  writeKind,
} from "../syntax/nodes.js";
import type { Callees } from "./callees.js";
import { bindsThis, type Conventions } from "./conventions.js";
import { type Field, instanceFields, type Layouts } from "./layouts.js";
import { memo } from "./memo.js";
import type { Spellings } from "./spellings.js";
import type { Types } from "./types.js";
import type { Variables } from "./variables.js";

/** Built-ins whose result is always a new, ordinary object. */
const MAKES_OBJECT =
  /^(new (Object|Array|Map|Set|Date|\w*Error)|Array\.(from|of)|Array\.prototype\.(slice|map|filter|concat|flat|flatMap|toSorted|toReversed)|Object\.(keys|values|entries|fromEntries)|String\.prototype\.split)$/;
const MAKES_VIEW = /^new (Big)?(Int|Uint|Float)\d+(Clamped)?Array$/;

export class Freshness {
  constructor(
    private readonly types: Types,
    private readonly spellings: Spellings,
    private readonly callees: Callees,
    private readonly layouts: Layouts,
    private readonly variables: Variables,
    private readonly conventions: Conventions,
  ) {}

  /** The constant that an expression names, if no edge of a transaction or a call lies between the two. */
  #localConstant(node: ts.Expression): ts.VariableDeclaration | undefined {
    const declaration = ts.isIdentifier(node) ? this.variables.declarationOf(node) : undefined;
    if (declaration === undefined || !isConstant(declaration) || declaration.initializer === undefined)
      return undefined;
    const isLocal = this.variables.crossings(node as ts.Identifier)?.length === 0;
    return isLocal && !this.variables.isResumable(this.variables.scopeOf(declaration)) ? declaration : undefined;
  }

  /** What a function returns, if it is named so surely that its body is what runs, and in its caller's scope. */
  #results(call: ts.Expression): ts.Expression[] | undefined {
    const callee = ts.isCallExpression(call) && !ts.isOptionalChain(call) ? this.callees.of(call) : undefined;
    if (callee?.kind !== "project" || !callee.certain || !isFn(callee.target)) return undefined;
    const { target } = callee;
    if (this.variables.isResumable(target) || this.spellings.isTransaction(target)) return undefined;
    if (!ts.isBlock(target.body)) return [target.body];
    const results: ts.Expression[] = [];
    walk(target.body, (node) => {
      if (ts.isReturnStatement(node) && node.expression) results.push(node.expression);
      return !isFn(node);
    });
    return results.every((result) => this.variables.scopeOf(result) === target) ? results : undefined;
  }

  /**
   * Whether an expression gives an ordinary object made in the current scope. It may have escaped: whoever
   * holds it got it in this scope too, and forgets it in the same rollback.
   */
  readonly isNew = memo((expression: ts.Expression): boolean => {
    const node = unwrap(expression);
    if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) return true;
    if (isThis(node)) return this.#isUnderConstruction(node);
    if (ts.isIdentifier(node)) return this.isNew(this.#localConstant(node)?.initializer ?? node);
    if (!ts.isNewExpression(node) && !ts.isCallExpression(node)) return false;
    const callee = this.callees.of(node);
    if (callee.kind === "builtIn") {
      if (MAKES_VIEW.test(callee.name)) return argumentsOf(node).every((size) => this.types.isNumber(size));
      return MAKES_OBJECT.test(callee.name) && !(callee.name === "new Object" && argumentsOf(node).length > 0);
    }
    if (ts.isNewExpression(node))
      return callee.kind === "project" && callee.certain && this.#isPlainClass(callee.target);
    return this.#results(node)?.every(this.isNew) ?? false;
  }, false);

  #isUnderConstruction(self: ts.Node): boolean {
    const scope = this.variables.scopeOf(self);
    const isInstancePart =
      ts.isConstructorDeclaration(scope) ||
      (ts.isPropertyDeclaration(scope) && instanceFields(scope.parent).includes(scope));
    return isInstancePart && this.#isPlainClass(scope.parent);
  }

  /** Whether a class's fields are sure to be defined on a new object, which a base's constructor could replace. */
  definesOnNew(node: ts.ClassLikeDeclaration): boolean {
    return baseOf(node) === undefined || this.#isPlainClass(node);
  }

  /** Its constructor gives a new object that is not shared, and has no setter of someone else's. */
  readonly #isPlainClass = memo((node: ts.Node): boolean => {
    if (!ts.isClassLike(node) || this.layouts.isShared(node)) return false;
    const constructor = constructorOf(node);
    if (constructor && contains(constructor, (part) => ts.isReturnStatement(part) && !!part.expression, isFn))
      return false;
    if (baseOf(node) === undefined) return true;
    const base = this.callees.baseConstructor(node);
    return base.kind === "builtIn"
      ? MAKES_OBJECT.test(base.name)
      : base.kind === "project" && base.certain && this.#isPlainClass(base.target);
  }, false);

  /** Whether a write with a barrier could ever reach the object that an allocation makes. */
  mayBeWrittenLater(allocation: ts.Expression): boolean {
    const { parent } = rewrap(allocation);
    if (
      ts.isForOfStatement(parent) ||
      ts.isSpreadElement(parent) ||
      ts.isSpreadAssignment(parent) ||
      ts.isThrowStatement(parent)
    ) {
      // A constructor's helpers write with barriers.
      return ts.isNewExpression(allocation);
    }
    if (
      ts.isBinaryExpression(parent) &&
      (ts.isArrayLiteralExpression(parent.left) || ts.isObjectLiteralExpression(parent.left))
    )
      return false;
    if (!ts.isVariableDeclaration(parent)) return true;
    if (!ts.isIdentifier(parent.name)) return false;
    const isFieldUse = (use: ts.Identifier): boolean => {
      const access = accessOn(use);
      return access !== undefined && !isCallee(access) && this.isNew(use);
    };
    return !isConstant(parent) || !this.variables.usesOf(parent).every(isFieldUse);
  }

  /**
   * Whether an access is to a shared object made in the current scope, before anything else has been given it.
   * After that, a write through a barrier may be waiting in a write set, where a plain load would miss it.
   */
  isUnshown(access: MemberAccess): boolean {
    const object = unwrap(access.expression);
    const done = endOfAccess(access);
    if (isThis(object)) {
      const part = this.variables.scopeOf(object);
      const isInstancePart =
        ts.isConstructorDeclaration(part) ||
        (ts.isPropertyDeclaration(part) && instanceFields(part.parent).includes(part));
      return isInstancePart && this.isUnshownInConstructor(part.parent, part, done);
    }
    const constant = this.#localConstant(object);
    return constant !== undefined && done <= this.#firstShowing(constant);
  }

  /** The same for `this`, at a position in the constructor or in one of the field initialisers, which run first. */
  isUnshownInConstructor(node: ts.Node, part: ts.Node, position: number): boolean {
    if (!ts.isClassDeclaration(node) || this.conventions.ofConstructor(node).receiver === undefined) return false;
    const [, base] = this.layouts.lineage(node);
    if (base !== undefined && !this.#keepsToItself(base)) return false;
    for (const earlier of constructionOf(node)) {
      if (earlier === part) return position <= this.#firstShowingOfThis(part);
      if (this.#firstShowingOfThis(earlier) !== Infinity) return false;
    }
    return true;
  }

  /** Whether an instance has been shown to nobody when its constructor returns. */
  readonly #keepsToItself = memo(
    (node: ts.ClassDeclaration): boolean => this.isUnshownInConstructor(node, node, Infinity),
    false,
  );

  readonly #firstShowingOfThis = memo((part: ts.Node): number => {
    const uses: ts.Node[] = [];
    walk(part, (node) => {
      if (isThis(node) || (isSuper(node) && !ts.isCallExpression(node.parent))) uses.push(node);
      return node === part || !bindsThis(node);
    });
    return this.#earliestShowing(uses, part);
  });

  readonly #firstShowing = memo((constant: ts.VariableDeclaration): number => {
    const isEligible =
      this.conventions.ofVariable(constant) !== undefined && this.#givesUnshown(constant.initializer as ts.Expression);
    return isEligible ? this.#earliestShowing(this.variables.usesOf(constant), constant) : -1;
  }, -1);

  #earliestShowing(uses: readonly ts.Node[], declaration: ts.Node): number {
    const home =
      isFn(declaration) || ts.isPropertyDeclaration(declaration) ? declaration : this.variables.scopeOf(declaration);
    let earliest = Infinity;
    for (const use of uses) {
      const access = accessOn(use);
      const isFieldUse =
        access && this.layouts.fieldAt(access) && !isCallee(access) && (writeKind(access) ?? "operator") === "operator";
      if (isFieldUse && this.variables.scopeOf(use) === home) continue;
      earliest = Math.min(earliest, use.pos);
      // In a loop that the declaration is outside of, it also comes before what stands above it.
      for (let node = use; node !== home; node = node.parent) {
        if (
          ts.isIterationStatement(node, false) &&
          !(node.pos <= declaration.pos && declaration.end <= node.end && !ts.isForStatement(node))
        )
          earliest = Math.min(earliest, node.pos);
      }
    }
    return earliest;
  }

  readonly #givesUnshown = memo((expression: ts.Expression): boolean => {
    const node = unwrap(expression);
    if (ts.isNewExpression(node)) {
      const callee = this.callees.of(node);
      return (
        callee.kind === "project" &&
        callee.certain &&
        ts.isClassDeclaration(callee.target) &&
        this.layouts.isLaidOut(callee.target) &&
        this.#keepsToItself(callee.target)
      );
    }
    const constant = this.#localConstant(node);
    // Named as a function's result, which is then its only showing.
    if (constant !== undefined)
      return (
        ts.isReturnStatement(rewrap(node).parent) &&
        this.#firstShowing(constant) >= node.pos &&
        !ts.findAncestor(node, ts.isTryStatement)
      );
    return this.#results(node)?.every(this.#givesUnshown) ?? false;
  }, false);

  /** Whether a field is readonly, and has its last value before anyone else can see the object. */
  readonly isStable = memo((field: Field): boolean => {
    const isSettledBy = (node: ts.ClassDeclaration): boolean => {
      const declared = instanceFields(node).filter((one) => this.layouts.fieldDeclaredBy(node, one) === field);
      const isLateWrite = (part: ts.Node): boolean =>
        isMemberAccess(part) &&
        writeKind(part) !== undefined &&
        this.layouts.fieldAt(part) === field &&
        !this.isUnshown(part);
      const isEarly = (one: ts.Node): boolean => this.isUnshownInConstructor(node, one, one.end);
      return declared.every(isEarly) && !constructionOf(node).some((part) => contains(part, isLateWrite));
    };
    return (
      field.readonly &&
      this.layouts
        .classes()
        .filter((node) => this.layouts.isLaidOut(node) && this.layouts.extends(node, field.owner))
        .every(isSettledBy)
    );
  });
}

/** The parts of a class that run on a new instance, in order. */
function constructionOf(node: ts.ClassDeclaration): ts.Node[] {
  const constructor: Fn | undefined = constructorOf(node);
  return [...instanceFields(node), ...(constructor ? [constructor] : [])];
}

function accessOn(object: ts.Node): MemberAccess | undefined {
  const { parent } = rewrap(object);
  return isMemberAccess(parent) && parent.expression === rewrap(object) ? parent : undefined;
}

/** A write happens when its right-hand side has been evaluated. */
const endOfAccess = (access: MemberAccess): number =>
  writeKind(access) === "operator" ? rewrap(access).parent.end : access.end;
