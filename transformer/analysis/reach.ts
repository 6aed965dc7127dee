// Which code a transaction can reach, and so has to be instrumented.
//
// Code is reached *surely* along calls that name it, and there an unsafe call is a compile error. It is reached
// *possibly* when it fits a call that is known only at run time, and there an unsafe call throws if it is made.
// What both miss has no mark, so a transaction refuses to call it.
import ts from "typescript";
import {
  accessedKey,
  argumentsOf,
  baseOf,
  calleeOf,
  constructorOf,
  decoratorsOf,
  type Fn,
  type Invocation,
  isAsync,
  isFn,
  isFunctionLiteral,
  isInvocation,
  isJsx,
  isMemberAccess,
  isStatic,
  type JsxElement,
  keyOf,
  unwrap,
  walk,
  writeKind,
  type MemberAccess,
} from "../syntax/nodes.js";
import { type Callee, type Callees, IS_ASYNC, isAsynchronous } from "./callees.js";
import { callsParameter, mayOwn, requiredParameters, transactionalArguments } from "./candidates.js";
import type { Collections } from "./collections.js";
import { ImplicitCalls } from "./implicit-calls.js";
import type { Jsx } from "./jsx.js";
import type { Layouts } from "./layouts.js";
import { once } from "./memo.js";
import type { Spellings } from "./spellings.js";
import { COMPUTED, type Survey } from "./survey.js";
import { isUnknown, type Types } from "./types.js";
import type { Reached, Refusal, Unit } from "./units.js";
import type { Variables } from "./variables.js";

export class Reach {
  readonly units = new Map<Unit, Reached>();
  /** Where transactions start. */
  readonly roots = new Set<Unit>();
  /** Refusals of what was passed to `atomic` or `root` in place of a function of the project. */
  readonly rootRefusals: Refusal[] = [];
  /** The calls of `bind` whose results transactions may call. */
  readonly bindCalls = new Set<ts.Node>();

  /** The `accessor` fields that transactions may assign. */
  readonly autoAccessors = new Set<ts.Node>();

  /** Whether async functions are instrumented too. */
  readonly carriesAsync: boolean;

  readonly #implicitCalls: ImplicitCalls;
  readonly #pending: Unit[] = [];
  readonly #doneOnce = new Set<string>();
  /** Function values with at most this many parameters have been reached. */
  #valueArity = -1;
  /** The members of each name that have not been reached yet. */
  readonly #members: Map<string, (Fn | ts.Expression)[]>;

  constructor(
    private readonly types: Types,
    private readonly spellings: Spellings,
    private readonly callees: Callees,
    layouts: Layouts,
    private readonly variables: Variables,
    private readonly survey: Survey,
    private readonly collections: Collections,
    private readonly jsx: Jsx,
    instrumentExports: boolean,
    /** Whether it has an async transaction, or uses a library that does. */
    readonly meetsAsync: boolean,
  ) {
    this.#implicitCalls = new ImplicitCalls(types, callees, survey);
    this.#members = new Map(survey.members);
    this.carriesAsync = instrumentExports || meetsAsync;
    this.#findRoots();
    if (this.roots.size > 0 || instrumentExports) this.#interceptors();
    for (const node of layouts.classes()) this.#wholeClass(node);
    if (instrumentExports) this.#everything();
    for (let unit; (unit = this.#pending.pop());) this.#scan(unit);
  }

  isEntry(node: ts.Node): boolean {
    return this.units.get(node as Unit)?.isEntry ?? false;
  }

  /** Whether instrumented code names a function. */
  isCalledInside(unit: Unit): boolean {
    return this.#called().has(unit);
  }

  readonly #called = once(() => new Set([...this.units.values()].flatMap(({ calls }) => [...calls])));

  #findRoots(): void {
    const outside: Reached = {
      isEntry: true,
      isOpen: true,
      parameterCalls: -1,
      calls: this.roots,
      refusals: this.rootRefusals,
    };
    const add = (unit: Unit): void => void (this.roots.add(unit), this.#reach(unit, true));
    this.survey.blocks.forEach(add);
    for (const decorator of this.survey.apiDecorators) {
      if (this.spellings.apiDecorator(decorator) === "atomic" && isFn(decorator.parent)) add(decorator.parent);
    }
    for (const callback of this.collections.callbacks) this.#follow(callback, Infinity, outside);
    for (const call of this.survey.apiCalls) {
      for (const body of transactionalArguments(this.spellings.apiCalled(call), call))
        this.#follow(body, Infinity, this.spellings.apiCalled(call) === "beforeCommit" ? undefined : outside);
    }
  }

  #everything(): void {
    this.#values(Infinity);
    for (const node of this.survey.classes) this.#wholeClass(node);
    // A top-level function may be exported by a later statement, or from inside an object.
    for (const fn of this.survey.functions)
      if (!ts.isConstructorDeclaration(fn) && !isFn(this.variables.callOf(fn))) this.#reach(fn, true);
  }

  #wholeClass(node: ts.ClassLikeDeclaration): void {
    this.#reach(node, true);
    for (const member of node.members)
      if (isFn(member) && !ts.isConstructorDeclaration(member)) this.#reach(member, true);
  }

  /** What the engine itself may call, with no check, in the course of any access or built-in. */
  #interceptors(): void {
    for (const argument of this.survey.interceptors) this.#functionsIn(argument);
    for (const node of this.survey.classes) {
      const base = baseOf(node) && this.callees.baseConstructor(node);
      if (base?.kind === "builtIn" && /(Array|Map|Set|RegExp)$/.test(base.name)) this.#wholeClass(node);
    }
  }

  /** The functions in an object literal, or in the one that a constant holds, or the methods of an instance. */
  #functionsIn(expression: ts.Expression): void {
    const node = unwrap(expression);
    const declaration = ts.isIdentifier(node) ? this.variables.declarationOf(node) : undefined;
    const object = unwrap(declaration?.initializer ?? node);
    if (!ts.isObjectLiteralExpression(object)) this.#methodsOf(object);
    walk(object, (part) => {
      const isProperty = ts.isPropertyAssignment(part) || ts.isShorthandPropertyAssignment(part);
      const value = isProperty ? (ts.isPropertyAssignment(part) ? part.initializer : part.name) : undefined;
      if (value && this.types.mayBeFunction(value)) this.#follow(value, Infinity);
      if (isFn(part)) this.#reach(part, true);
      return !isFn(part);
    });
  }

  #reach(unit: Unit, isOpen: boolean, isEntry = true): void {
    if (isFn(unit) && isAsync(unit) && !this.carriesAsync) return;
    let reached = this.units.get(unit);
    if (reached === undefined) {
      this.units.set(unit, (reached = { isEntry, isOpen, parameterCalls: -1, calls: new Set(), refusals: [] }));
      this.#pending.push(unit);
    }
    reached.isEntry ||= isEntry;
    reached.isOpen ||= isOpen;
    if (reached.isOpen) this.#values(reached.parameterCalls);
  }

  #once(what: string): boolean {
    return this.#doneOnce.size < this.#doneOnce.add(what).size;
  }

  /** Every function that is used as a value, and could be called with so many arguments. */
  #values(arity: number): void {
    if (arity <= this.#valueArity) return;
    this.#valueArity = arity;
    for (const fn of this.survey.functions)
      if (requiredParameters(fn) <= arity && this.survey.isValue(fn)) this.#reach(fn, true);
    for (const call of this.survey.bindCalls) this.#follow(call, Infinity);
  }

  /** Every member of a name whose owner could be the receiver. */
  #named(name: string, arity: number, receiver?: ts.Expression): void {
    const candidates = this.#members.get(name) ?? [];
    const fitting = new Set(
      candidates.filter((member) => receiver === undefined || mayOwn(member, receiver, this.types, this.survey)),
    );
    if (fitting.size === 0) return;
    this.#members.set(
      name,
      candidates.filter((member) => !fitting.has(member)),
    );
    for (const member of fitting) {
      if (isFn(member)) this.#reach(member, true);
      else if (this.types.mayBeFunction(member)) this.#follow(member, arity);
    }
  }

  #accessors(name: string | undefined): void {
    if (!this.#once(`accessors ${name}`)) return;
    const { accessors } = this.survey;
    const found =
      name === undefined ? [...accessors.values()] : [accessors.get(name) ?? [], accessors.get(COMPUTED) ?? []];
    for (const accessor of found.flat()) {
      if (isFn(accessor)) this.#reach(accessor, true);
      else this.autoAccessors.add(accessor);
    }
  }

  #implicit(names: readonly string[]): void {
    for (const name of names) {
      if (name === "@accessors") this.#accessors(undefined);
      else if (name.startsWith("get ")) this.#accessors(name.slice("get ".length));
      else if (name !== "@generators") this.#named(name, Infinity);
      else if (this.#once(name)) for (const generator of this.survey.generators) this.#reach(generator, true);
    }
  }

  /** Reaches the function that an expression stands for. `from` is the unit that surely calls it, if one does. */
  #follow(
    expression: ts.Expression,
    arity: number,
    from?: Reached,
    callee = this.callees.resolve(expression),
    isOpen = true,
  ): void {
    const node = unwrap(expression);
    const isMember = isMemberAccess(node);
    if (isMember && !(callee.kind === "project" && callee.certain)) this.#member(node, callee, arity);
    if (isAsynchronous(callee)) from?.refusals.push({ node, callee: { kind: "unsafe", reason: IS_ASYNC } });
    switch (callee.kind) {
      case "project": {
        const { target } = callee;
        from?.calls.add(target);
        const isInline =
          this.units.get(this.variables.scopeOf(target) as Unit) !== undefined &&
          this.variables.scopeOf(target) === this.variables.scopeOf(node);
        if (isFn(target) && decoratorsOf(target).length > (this.spellings.formOf(target) ? 1 : 0))
          this.#values(Infinity);
        return this.#reach(
          target,
          isOpen,
          !isInline || !callee.certain || from === undefined || from.calls === this.roots,
        );
      }
      case "wrapper":
        this.bindCalls.add(callee.call);
        return callee.inner && this.#follow(callee.inner, Infinity, from);
      case "value":
        return this.#value(callee.declaration, node, arity);
      case "library":
        if (callee.ours || !this.#once("libraries")) return;
        this.#implicit(this.survey.libraryMembers());
        return this.#values(Infinity);
      case "vouched":
        // It makes no checks, so whatever of the project it calls must have barriers.
        return this.#once("vouched") ? this.#everything() : undefined;
      case "unsafe":
      case "incompatible":
        return void from?.refusals.push({ node, callee });
    }
  }

  #member(access: MemberAccess, callee: Callee, arity: number): void {
    const key = accessedKey(access);
    if (callee.kind === "unsafe" || callee.kind === "api") return;
    if (key === "next" || key === "return" || key === "throw") this.#implicit(["@generators"]);
    if (key !== undefined) return this.#named(key, arity, access.expression);
    for (const type of this.types.alternatives(this.types.at(access.expression))) {
      if (this.types.checker.isArrayLikeType(type) && !isUnknown(type)) continue;
      const names = isUnknown(type) ? [...this.#members.keys()] : type.getProperties().map(({ name }) => name);
      for (const name of [...names, COMPUTED]) this.#named(name, arity);
    }
  }

  #value(declaration: ts.Declaration | undefined, use: ts.Node, arity: number): void {
    // The functions that a unit's parameter can hold were reached where it was called.
    const isOwnParameter =
      declaration !== undefined &&
      ts.isParameter(declaration) &&
      ts.isIdentifier(use) &&
      !declaration.initializer &&
      this.variables.scopeOf(use) === declaration.parent &&
      !this.variables.isReassigned(declaration);
    const owner = isOwnParameter ? this.units.get(declaration.parent as Fn) : undefined;
    if (owner === undefined || owner.isOpen) return this.#values(arity);
    owner.parameterCalls = Math.max(owner.parameterCalls, arity);
  }

  #scan(unit: Unit): void {
    const reached = this.units.get(unit) as Reached;
    const visit = (node: ts.Node): boolean => {
      if (ts.isIdentifier(node)) return false;
      if (node !== unit && (isFn(node) || ts.isClassLike(node))) return this.#nested(node, visit);
      if (ts.isDecorator(node)) return false;
      this.#implicit(this.#implicitCalls.newAt(node));
      if (isInvocation(node)) this.#call(node, reached);
      else if (isMemberAccess(node)) this.#access(node, reached);
      else if (isJsx(node)) this.#element(node, reached);
      else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken)
        this.#accessors(keyOf((node.propertyName ?? node.name) as ts.PropertyName));
      return true;
    };
    if (!ts.isClassLike(unit)) return walk(unit, visit);
    const constructor = constructorOf(unit);
    const initializers = unit.members
      .filter(ts.isPropertyDeclaration)
      .filter((member) => !isStatic(member))
      .map(({ initializer }) => initializer);
    for (const part of [...(constructor?.parameters ?? []), constructor?.body, ...initializers])
      if (part) walk(part, visit);
    const base = baseOf(unit);
    if (base !== undefined && constructor === undefined)
      this.#construct(base, this.callees.baseConstructor(unit), reached, true);
  }

  /** What an instrumented function makes is instrumented with it. */
  #nested(node: Fn | ts.ClassLikeDeclaration, visit: (node: ts.Node) => boolean): false {
    if (!this.spellings.isUnchecked(node))
      this.#reach(node, !isFunctionLiteral(node) || !this.variables.isCalledAtOnce(node), false);
    if (isFn(node)) {
      if (node.name && ts.isComputedPropertyName(node.name)) walk(node.name, visit);
      return false;
    }
    const isEvaluatedHere = (member: ts.ClassElement): boolean =>
      isFn(member)
        ? !ts.isConstructorDeclaration(member)
        : isStatic(member) || ts.isClassStaticBlockDeclaration(member);
    for (const part of [...(node.heritageClauses ?? []), ...node.members.filter(isEvaluatedHere)]) walk(part, visit);
    return false;
  }

  #access(access: MemberAccess, from: Reached): void {
    const key = accessedKey(access);
    const isIndex = key === undefined && this.types.isNumber((access as ts.ElementAccessExpression).argumentExpression);
    this.#accessors(isIndex ? COMPUTED : key);
    if (!ts.isPropertyAccessExpression(access)) return;
    const wanted = writeKind(access) ? ts.isAccessor : ts.isGetAccessor;
    for (const accessor of this.types.symbolAt(access.name)?.declarations?.filter(wanted) ?? []) {
      const callee = isFn(accessor) ? undefined : this.callees.foreignAccessor(accessor);
      if (isFn(accessor)) from.calls.add(accessor);
      else if (callee?.kind === "unsafe") from.refusals.push({ node: access, callee });
    }
  }

  /** An element inside another has the same factory, which need not be refused twice. */
  #element(element: JsxElement, from: Reached): void {
    if (isJsx(element.parent)) return;
    for (const factory of this.jsx.factoriesOf(element)) this.#follow(element, Infinity, from, factory);
  }

  #construct(expression: ts.Expression, callee: Callee, from: Reached, isOpen: boolean): void {
    if ((callee.kind === "value" || callee.kind === "member") && this.#once("classes"))
      for (const node of this.survey.classes) this.#reach(node, true);
    this.#follow(expression, Infinity, from, callee, isOpen);
  }

  #call(call: Invocation, from: Reached): void {
    const callee = this.callees.of(call);
    const expression = calleeOf(call);
    const args = argumentsOf(call);
    const isSpread = args.some(ts.isSpreadElement) || ts.isTaggedTemplateExpression(call);
    // A call through `any` may pass fewer arguments than the function declares.
    const arity =
      isSpread || (callee.kind === "value" && isUnknown(this.types.at(expression))) ? Infinity : args.length;
    if (ts.isNewExpression(call) || expression.kind === ts.SyntaxKind.SuperKeyword) {
      this.#construct(expression, callee, from, true);
    } else {
      const mayStayClosed = callee.kind === "project" && !isSpread && !this.units.get(callee.target)?.isOpen;
      const isOpen = !mayStayClosed || args.some((argument) => this.types.at(argument).flags & ts.TypeFlags.Any);
      this.#follow(expression, arity, from, callee, isOpen);
    }

    if (callee.kind === "api") {
      for (const body of transactionalArguments(callee.name, call))
        // The one is not called here, and the other runs exactly once, so it may call anything.
        this.#follow(body, Infinity, callee.name === "atomic" || callee.name === "beforeCommit" ? undefined : from);
    } else if (callee.kind === "builtIn") {
      if (callee.name === "Reflect.construct" && args.length > 0)
        this.#construct(args[0], this.callees.constructed(args[0]), from, true);
      if (/^Function\.prototype\.(call|apply)$/.test(callee.name))
        for (const argument of args) if (this.types.mayBeFunction(argument)) this.#follow(argument, Infinity);
      if (callee.name.startsWith("Function.prototype.") && isMemberAccess(expression))
        this.#follow(expression.expression, Infinity, callee.name.endsWith("bind") ? undefined : from);
      for (const index of callee.effect?.callbacks ?? [])
        if (args[index] && this.#mayBeCallback(args[index])) this.#follow(args[index], Infinity, from);
    } else if (callee.kind !== "unsafe") {
      args.forEach((argument, index) => {
        if (this.types.mayBeFunction(argument))
          this.#follow(argument, Infinity, callsParameter(callee, index, this.variables) ? from : undefined);
        else if (callee.kind === "library" && !callee.ours) this.#methodsOf(argument);
      });
    }
  }

  #mayBeCallback(argument: ts.Expression): boolean {
    return this.types.mayBeFunction(argument) || isUnknown(this.types.at(argument));
  }

  /** A library may call any method of what it is given. */
  #methodsOf(argument: ts.Expression): void {
    if (this.types.isPrimitive(argument) || this.types.isArray(argument)) return;
    for (const type of this.types.alternatives(this.types.at(argument)))
      for (const { name } of type.getProperties()) this.#named(name, Infinity, argument);
  }
}
