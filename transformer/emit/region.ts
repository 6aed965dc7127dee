// One body as it is being emitted. A function can be emitted twice, with barriers and without, in two regions.
import ts from "typescript";
import type { Bare } from "../analysis/conventions.js";
import type { Project } from "../analysis/project.js";
import type { Variable } from "../analysis/variables.js";
import { isNullish, isReference, isTypeOnly, isWrapper } from "../syntax/nodes.js";
import * as b from "./builder.js";
import { unbox } from "./inline.js";
import type { Module } from "./module.js";

/** An emitted expression. */
export interface Value {
  readonly node: ts.Expression;
  /** Set if it gives a bare address in place of a handle. */
  readonly bare?: Bare;
  /** For a bare address, a variable that has its handle for good. */
  readonly handle?: ts.Expression;
  /** Evaluating it again, even later, does nothing and gives the same. */
  readonly stable?: boolean;
}

/** A target whose object and key have been evaluated, so that reading and writing it are separate steps. */
export interface Place {
  readonly steps: ts.Expression[];
  /** How it holds its value. */
  readonly bare?: Bare;
  read(): Value;
  /** Gives the value written. */
  write(value: Value): Value;
}

export const enum Mode {
  /** No barriers. */
  Plain,
  /** Has barriers, but may also run outside a transaction, where they do nothing. */
  Gated,
  /** Runs only inside a transaction. */
  Open,
}

/** The local copy of each constant. */
export type Copies = Map<ts.Identifier, ts.Identifier>;

export const bindingsOf = (copies: Copies): b.Binding[] => [...copies].map(([constant, copy]) => [copy, constant]);

export interface Traits {
  readonly mode: Mode;
  /** In a generator or in async code, which may be resumed in another attempt. */
  readonly resumable: boolean;
  /** Lies within open code, so its functions are made in a transaction and need no version without barriers. */
  readonly madeInside: boolean;
  /** `this`, if it is held as a bare address. */
  readonly self: Value | undefined;
  readonly result: Bare;
  /** In async code with barriers, what carries the transaction across each await. */
  readonly frame: ts.Expression | undefined;
  /** In the body of an async transaction, which must not end before what it returns has settled. */
  readonly awaitsResult: boolean;
  /** In a retry loop, ahead of which they are made. */
  readonly copies: Copies | undefined;
  /** What `super(...)` and `new.target` become in the constructor of a shared class. */
  readonly superCall: ((call: ts.CallExpression, region: Region) => ts.Expression) | undefined;
}

/** The way back to the visitors, which all depend on this module. */
export interface Dispatch {
  expression(node: ts.Expression, region: Region): Value;
  test(node: ts.Expression, region: Region): ts.Expression;
  other(node: ts.Node, region: Region): ts.VisitResult<ts.Node>;
}

/** The traits that a region does not hand on to one of each kind. */
export const SYNCHRONOUS: Partial<Traits> = {
  resumable: false,
  frame: undefined,
  awaitsResult: false,
  copies: undefined,
};
export const ARROW: Partial<Traits> = { ...SYNCHRONOUS, result: undefined };
const FUNCTION: Partial<Traits> = { ...ARROW, self: undefined, superCall: undefined };

const TOP: Traits = {
  mode: Mode.Plain,
  resumable: false,
  madeInside: false,
  self: undefined,
  result: undefined,
  frame: undefined,
  awaitsResult: false,
  copies: undefined,
  superCall: undefined,
};

export class Region {
  readonly project: Project;
  /** The variables declared here that hold bare addresses. */
  readonly addresses = new Map<Variable, Value>();
  /** Parts of an optional chain that its tests have already evaluated. */
  readonly evaluated = new Map<ts.Node, Value>();
  /** Links of an optional chain whose tests have been made. */
  readonly tested = new Set<ts.Node>();
  /** What an access to a shared field read or wrote, for a later read to reuse. */
  readonly remembered = new Map<ts.Node, Value>();
  readonly #temporaries: b.Binding[] = [];
  readonly #copies: Copies = new Map();

  constructor(
    readonly module: Module,
    private readonly dispatch: Dispatch,
    readonly traits: Traits = TOP,
    private readonly parent?: Region,
  ) {
    this.project = module.project;
  }

  get instrumented(): boolean {
    return this.traits.mode !== Mode.Plain;
  }

  /** A suspended generator could keep an address past its transaction, so it goes through handles. */
  get usesAddresses(): boolean {
    return this.instrumented && !this.traits.resumable;
  }

  /** A region within this one, with temporaries of its own. */
  within(changes: Partial<Traits>, dropped?: Partial<Traits>): Region {
    // Several spreads in one literal are many times slower.
    const traits = { ...this.traits };
    traits.madeInside ||= changes.mode === Mode.Open;
    return new Region(this.module, this.dispatch, Object.assign(traits, dropped, changes), this);
  }

  /** The same for code that has a `this` and a result of its own. */
  enter(changes: Partial<Traits>): Region {
    return this.within(changes, FUNCTION);
  }

  addressIn(variable: Variable): Value | undefined {
    return this.addresses.get(variable) ?? this.parent?.addressIn(variable);
  }

  temporary(): ts.Identifier {
    const name = this.module.name("$");
    this.#temporaries.push([name]);
    return name;
  }

  /** A local copy of a constant of the module. V8 loses track of those in a loop with a `try` or a `for...of` in it. */
  local(constant: ts.Expression): ts.Expression {
    if (!ts.isIdentifier(constant)) return constant;
    const copies = this.traits.copies ?? this.#copies;
    if (!copies.has(constant)) copies.set(constant, this.module.name(constant.text));
    return copies.get(constant) as ts.Identifier;
  }

  constant(name: string): ts.Expression {
    return this.local(this.module.constant(name));
  }

  /** The statements, after a declaration of the temporaries that emitting them took. */
  withTemporaries(statements: readonly ts.Statement[], kind: "let" | "var" = "let"): ts.Statement[] {
    return [...b.declare(kind, ...this.#temporaries, ...bindingsOf(this.#copies)), ...statements];
  }

  /** For an initialiser, which has no statement before it in which to declare temporaries. */
  alone(node: ts.Expression): ts.Expression {
    const value = this.value(node);
    if (this.#temporaries.length + this.#copies.size === 0) return value;
    return b.call(b.arrow([], b.block(this.withTemporaries([b.returns(value)]))));
  }

  /** For a value that is needed twice: what evaluates it, and what gives it again. */
  hold(value: Value): [first: ts.Expression, again: Value] {
    if (value.stable) return [value.node, value];
    const name = this.temporary();
    return [b.assign(name, value.node), { node: name, bare: value.bare, stable: true }];
  }

  /** The same, where the evaluation is a step of its own. */
  keep(value: Value, steps: ts.Expression[]): Value {
    const [first, again] = this.hold(value);
    if (!value.stable) steps.push(first);
    return again;
  }

  /** Changes how a value is held. */
  convert(value: Value, bare: Bare): Value {
    const { module } = this;
    if (value.bare === bare) return value;
    if (bare === undefined) return { node: value.handle ?? module.call("box", value.node) };
    if (isNullish(value.node) || (value.bare && this.project.layouts.extends(value.bare, bare))) {
      return { ...value, bare };
    }
    if (value.bare) return { node: module.call("cast", value.node, module.brand(bare)), bare };
    // The lookup stands at each site, so that V8 sees one kind of object there.
    const [first, again] = this.hold({ ...value, stable: value.stable || ts.isIdentifier(value.node) });
    return { node: unbox(b.optionalIndex(first, this.local(module.brand(bare))), again.node, this), bare };
  }

  /** An expression, held in whichever way is cheapest. */
  lower(node: ts.Expression): Value {
    const evaluated = this.evaluated.get(node);
    if (evaluated !== undefined) return evaluated;
    if (this.#isUntouched(node)) return { node };
    const value = this.dispatch.expression(node, this);
    if (!value.stable && !isWrapper(node)) b.standingFor(node, value.node);
    return value;
  }

  as(node: ts.Expression, bare: Bare): ts.Expression {
    return this.convert(this.lower(node), bare).node;
  }

  value(node: ts.Expression): ts.Expression {
    return this.as(node, undefined);
  }

  /** An expression of which only the truth matters. */
  test(node: ts.Expression): ts.Expression {
    return this.instrumented ? this.dispatch.test(node, this) : this.value(node);
  }

  readonly visit = (node: ts.Node): ts.VisitResult<ts.Node> => {
    if (this.#isUntouched(node) || isTypeOnly(node) || (ts.isIdentifier(node) && !isReference(node))) return node;
    return ts.isExpression(node) ? this.value(node) : this.dispatch.other(node, this);
  };

  /** A node with its children emitted, and nothing else changed. */
  children<T extends ts.Node>(node: T): T {
    return ts.visitEachChild(node, this.visit, this.module.context);
  }

  one<T extends ts.Node | undefined>(node: T): T {
    return (node && this.visit(node)) as T;
  }

  #isUntouched(node: ts.Node): boolean {
    return !this.instrumented && !this.traits.madeInside && !this.project.affected.has(node);
  }
}
