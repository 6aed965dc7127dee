// Where variables are used, and which transactions a write to one has to cross.
import ts from "typescript";
import { isAsyncCode } from "../syntax/blocks.js";
import {
  argumentOf,
  type Fn,
  hasPlainParameters,
  isCallee,
  isConstant,
  isFn,
  isFunctionLiteral,
  isGenerator,
  isReference,
  walk,
  writeKind,
} from "../syntax/nodes.js";
import type { Callees } from "./callees.js";
import { append, memo, once } from "./memo.js";
import type { Spellings, Transaction } from "./spellings.js";
import type { Survey } from "./survey.js";
import type { Types } from "./types.js";

export type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

/** Built-ins that are done with a callback when they return. */
const EAGER = /^(Array|TypedArray|Map|Set|String)\./;

export class Variables {
  constructor(
    private readonly types: Types,
    private readonly spellings: Spellings,
    private readonly callees: Callees,
    private readonly survey: Survey,
  ) {}

  declarationOf(identifier: ts.Identifier): Variable | undefined {
    const declaration = this.types.symbolAt(identifier)?.valueDeclaration;
    const isVariable =
      declaration &&
      (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isBindingElement(declaration));
    return isVariable ? declaration : undefined;
  }

  readonly #identifiers = memo((file: ts.SourceFile): Map<string, ts.Identifier[]> => {
    const byName = new Map<string, ts.Identifier[]>();
    walk(file, (node) => void (ts.isIdentifier(node) && isReference(node) && append(byName, node.text, node)));
    return byName;
  });

  /** The uses of a local variable or function, in source order. */
  readonly usesOf = memo((declaration: Variable | ts.FunctionDeclaration): readonly ts.Identifier[] => {
    const { name } = declaration;
    if (name === undefined || !ts.isIdentifier(name)) return [];
    const { pos, end } = this.callOf(declaration);
    const namesakes = this.#identifiers(declaration.getSourceFile()).get(name.text) ?? [];
    return namesakes
      .slice(firstFrom(namesakes, pos), firstFrom(namesakes, end))
      .filter((use) => this.types.symbolAt(use)?.declarations?.includes(declaration));
  });

  readonly #assigned = once(
    () =>
      new Set(
        [...this.survey.targets]
          .filter(ts.isIdentifier)
          .flatMap((name) => this.types.symbolAt(name)?.declarations ?? []),
      ),
  );

  isReassigned(variable: Variable | ts.FunctionDeclaration): boolean {
    if (isConstant(variable)) return false;
    const isVar = !ts.isParameter(variable) && !ts.isFunctionDeclaration(variable) && isHoisted(variable);
    return isVar || this.#assigned().has(variable);
  }

  /** The function, initialiser or module in whose one call a node is evaluated. */
  callOf(node: ts.Node): ts.Node {
    return ts.findAncestor(
      node.parent,
      (ancestor) => startsCall(ancestor) && !this.spellings.isInPlace(ancestor),
    ) as ts.Node;
  }

  /** The same, or a transaction if one is nearer. */
  scopeOf(node: ts.Node): ts.Node {
    return ts.findAncestor(
      node.parent,
      (ancestor) => startsCall(ancestor) || this.spellings.isInPlace(ancestor),
    ) as ts.Node;
  }

  /** A call of this kind can be suspended, and resumed in another transaction or in none. */
  isResumable(scope: ts.Node): boolean {
    return isAsyncCode(scope) || (isFn(scope) && isGenerator(scope));
  }

  /** A function literal that has finished by the time the expression around it has. */
  isCalledAtOnce(node: ts.Node): boolean {
    if (!isFunctionLiteral(node) || this.isResumable(node)) return false;
    if (isCallee(node)) return true;
    const argument = argumentOf(node);
    const callee = argument && this.callees.of(argument.call);
    return (
      callee?.kind === "builtIn" &&
      EAGER.test(callee.name) &&
      !!callee.effect?.callbacks?.includes(argument?.index ?? -1)
    );
  }

  /**
   * The transactions between a use of a variable and its declaration. Each can save the variable and put it back.
   * Undefined if the use is in a closure, which cannot tell what is open when it runs.
   */
  readonly crossings = memo((use: ts.Identifier): readonly Transaction[] | undefined => {
    const declaration = this.declarationOf(use);
    if (declaration === undefined) return undefined;
    const hoisted = isHoisted(declaration);
    const home = hoisted ? ts.findAncestor(declaration, startsCall) : this.scopeOf(declaration);
    const crossed: Transaction[] = [];
    for (let scope = this.scopeOf(use); scope !== home; scope = this.scopeOf(scope)) {
      // Other tasks can see the variable while the transaction awaits, so each write has to be taken back for that time.
      if (isAsyncCode(scope)) return undefined;
      // Saving a variable before its declaration would throw.
      if (this.spellings.isInPlace(scope) && (hoisted || isDeclaredBefore(declaration, scope)))
        crossed.push(scope as Transaction);
      else if (!this.isCalledAtOnce(scope)) return undefined;
    }
    // The loop of an atomic function stands inside it, and so inside its parameters and its `var`s.
    if (hoisted && home && this.spellings.isTransaction(home) && hasPlainParameters(home as Fn))
      crossed.push(home as Fn);
    return crossed;
  });

  /** Whether code of another call, or of another module, can see a variable. */
  isCaptured(use: ts.Identifier): boolean {
    const variable = this.declarationOf(use) as Variable;
    const home = this.callOf(variable);
    return ts.isSourceFile(home) || this.usesOf(variable).some((one) => this.callOf(one) !== home);
  }

  /** One mention of each variable that a transaction has to save. */
  savedBy(transaction: Transaction): ts.Identifier[] {
    const saved = new Map<Variable | undefined, ts.Identifier>();
    walk(transaction, (node) => {
      if (!ts.isIdentifier(node) || !(isReference(node) ? writeKind(node) : declaresVar(node))) return;
      if (this.crossings(node)?.includes(transaction)) saved.set(this.declarationOf(node), node);
    });
    return [...saved.values()];
  }
}

const startsCall = (node: ts.Node): boolean =>
  isFn(node) ||
  ts.isPropertyDeclaration(node) ||
  ts.isClassStaticBlockDeclaration(node) ||
  ts.isModuleBlock(node) ||
  ts.isSourceFile(node);

/** A switch can be entered past the declarations of its earlier clauses. */
function isDeclaredBefore(variable: Variable, node: ts.Node): boolean {
  const { parent } = ts.findAncestor(variable, ts.isStatement) ?? variable;
  return variable.end <= node.pos && (!ts.isCaseOrDefaultClause(parent) || node.end <= parent.end);
}

/** A parameter or a `var`, which belong to the whole function. */
export function isHoisted(variable: Variable): boolean {
  const root = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  return (
    ts.isParameter(root) ||
    (!ts.isCatchClause(root.parent) && (ts.getCombinedNodeFlags(root) & ts.NodeFlags.BlockScoped) === 0)
  );
}

function declaresVar(name: ts.Identifier): boolean {
  const { parent } = name;
  if (!(ts.isVariableDeclaration(parent) || ts.isBindingElement(parent)) || parent.name !== name) return false;
  return (
    isHoisted(parent) &&
    !ts.isParameter(ts.isBindingElement(parent) ? ts.walkUpBindingElementsAndPatterns(parent) : parent)
  );
}

function firstFrom(nodes: readonly ts.Node[], position: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodes[middle].pos < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
