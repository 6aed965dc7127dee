// Barriers that an earlier one on every path makes needless: a read of a shared field whose value is at hand,
// and a second undo entry for the same place.
import ts from "typescript";
import { isAtomicBlock } from "../syntax/blocks.js";
import {
  accessedKey,
  contains,
  isAssignment,
  isCallee,
  isFn,
  isInvocation,
  isJsx,
  isMemberAccess,
  isThis,
  isTypeOnly,
  isUpdate,
  type MemberAccess,
  unwrap,
  writeKind,
} from "../syntax/nodes.js";
import type { Callees } from "./callees.js";
import { convertedOperands } from "./implicit-calls.js";
import type { Layouts } from "./layouts.js";
import type { Survey } from "./survey.js";
import type { Types } from "./types.js";
import type { Variable, Variables } from "./variables.js";

/** That a place has been accessed, and nothing since can have changed it or what its name refers to. */
interface Fact {
  readonly base: Variable | "this";
  /** Undefined for the variable itself. */
  readonly key: string | undefined;
  readonly access: ts.Node;
}

export class Redundancy {
  readonly #earlier = new Map<ts.Node, ts.Node>();
  readonly #reused = new Set<ts.Node>();
  readonly #analysed = new Set<ts.Node>();
  #facts: readonly Fact[] = [];

  constructor(
    private readonly types: Types,
    private readonly callees: Callees,
    private readonly layouts: Layouts,
    private readonly variables: Variables,
    private readonly survey: Survey,
  ) {}

  /** The access that has already read or written this shared field, or logged this ordinary place. */
  earlier(access: ts.Node): ts.Node | undefined {
    this.#analyse(this.variables.scopeOf(access));
    return this.#earlier.get(access);
  }

  /** Whether a later read counts on the value that an access to a shared field leaves. */
  isReused(access: ts.Node): boolean {
    this.#analyse(this.variables.scopeOf(access));
    return this.#reused.has(access);
  }

  #analyse(scope: ts.Node): void {
    if (this.#analysed.has(scope)) return;
    this.#analysed.add(scope);
    this.#facts = [];
    if (isAtomicBlock(scope)) scope.statements.forEach(this.#visit);
    else if (isFn(scope) && !this.variables.isResumable(scope)) this.#visit(scope.body);
  }

  /** Visits a node's parts in the order in which they are evaluated. */
  readonly #visit = (node: ts.Node | undefined): void => {
    if (node === undefined || ts.isIdentifier(node) || isTypeOnly(node) || isFn(node)) return;
    if (isAtomicBlock(node) || ts.isClassLike(node) || ts.isOptionalChain(node)) return this.#forget();
    if (ts.isIfStatement(node)) return this.#branch(node.expression, node.thenStatement, node.elseStatement);
    if (ts.isConditionalExpression(node)) return this.#branch(node.condition, node.whenTrue, node.whenFalse);
    if (ts.isBinaryExpression(node) && isShortCircuit(node.operatorToken.kind))
      return this.#branch(node.left, node.right);
    if (ts.isBinaryExpression(node) && isAssignment(node)) return this.#write(node, unwrap(node.left), node.right);
    if (isUpdate(node)) return this.#write(node, unwrap(node.operand));
    if (ts.isWhileStatement(node)) return this.#apart([node.expression, node.statement]);
    if (ts.isForStatement(node))
      return this.#apart([node.initializer], [node.condition, node.statement], [node.incrementor]);
    if (hasJumps(node)) return this.#apart(...childrenOf(node).map((child) => [child]));
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) return this.#declare(node);
    if (ts.isDeleteExpression(node)) return this.#forget();

    ts.forEachChild(node, this.#visit);
    if (isMemberAccess(node)) this.#read(node);
    // With nothing to forget, the checker need not be asked.
    if (this.#facts.length > 0 && this.#mayRunCode(node)) this.#forget();
  };

  #forget(): void {
    this.#facts = [];
  }

  /** Sequences that control may enter from, and leave to, anywhere. */
  #apart(...sequences: (ts.Node | undefined)[][]): void {
    for (const sequence of sequences) {
      this.#forget();
      sequence.forEach(this.#visit);
    }
    this.#forget();
  }

  #branch(condition: ts.Node, ...arms: (ts.Node | undefined)[]): void {
    this.#visit(condition);
    const before = this.#facts;
    let surviving = before;
    for (const arm of arms) {
      this.#facts = before;
      this.#visit(arm);
      if (!leaves(arm)) surviving = surviving.filter((fact) => this.#facts.includes(fact));
    }
    this.#facts = surviving;
  }

  #declare(declaration: ts.VariableDeclaration | ts.BindingElement): void {
    this.#visit(declaration.initializer);
    this.#facts = ts.isIdentifier(declaration.name) ? this.#facts.filter(({ base }) => base !== declaration) : [];
  }

  #mayRunCode(node: ts.Node): boolean {
    if (isJsx(node) || ts.isJsxSpreadAttribute(node)) return true;
    if (isInvocation(node)) {
      const callee = this.callees.of(node);
      return !(
        callee.kind === "builtIn" &&
        callee.name.startsWith("Math.") &&
        ts.isCallExpression(node) &&
        node.arguments.every((one) => this.types.isPrimitive(one))
      );
    }
    const { SpreadElement, SpreadAssignment, YieldExpression, AwaitExpression, InstanceOfKeyword, InKeyword } =
      ts.SyntaxKind;
    if ([SpreadElement, SpreadAssignment, YieldExpression, AwaitExpression].includes(node.kind)) return true;
    if (ts.isBinaryExpression(node) && [InstanceOfKeyword, InKeyword].includes(node.operatorToken.kind)) return true;
    // Leaving a block disposes of what it declared with `using`.
    if (ts.isBlock(node))
      return node.statements.some(
        (one) => ts.isVariableStatement(one) && one.declarationList.flags & ts.NodeFlags.Using,
      );
    return convertedOperands(node).some((operand) => !this.types.isPrimitive(operand));
  }

  #factFor(place: ts.Node): Fact | undefined {
    const object = isMemberAccess(place) ? unwrap(place.expression) : place;
    const key = isMemberAccess(place) ? accessedKey(place) : undefined;
    const base = isThis(object) ? "this" : ts.isIdentifier(object) ? this.variables.declarationOf(object) : undefined;
    return base === undefined || (isMemberAccess(place) && key === undefined)
      ? undefined
      : { base, key, access: place };
  }

  /** Links an access to an earlier one of the same place, or makes it the earliest. */
  #note(place: ts.Node): void {
    const fact = this.#factFor(place);
    const fieldOf = (node: ts.Node): unknown => isMemberAccess(node) && this.layouts.fieldAt(node);
    const known =
      fact &&
      this.#facts.find(
        ({ base, key, access }) => base === fact.base && key === fact.key && fieldOf(access) === fieldOf(place),
      );
    if (known !== undefined) {
      this.#earlier.set(place, known.access);
      this.#reused.add(known.access);
    } else if (fact !== undefined) {
      this.#facts = [...this.#facts, fact];
    }
  }

  #read(access: MemberAccess): void {
    if (this.layouts.fieldAt(access) !== undefined && !isCallee(access)) this.#note(access);
    else if (this.#facts.length > 0 && this.#mayBeAccessor(access)) this.#forget();
  }

  #mayBeAccessor(access: MemberAccess): boolean {
    if (this.types.isArray(access.expression) || this.types.isPrimitive(access.expression)) return false;
    const symbol = ts.isPropertyAccessExpression(access) ? this.types.symbolAt(access.name) : undefined;
    // Types are structural, so a field's type may stand for an object that has an accessor of that name.
    if (this.survey.accessors.has(accessedKey(access) ?? "")) return true;
    // An interface may hide one from another package, too. A class or a literal says what it has.
    const isData = (node: ts.Node): boolean =>
      ts.isPropertyDeclaration(node) ||
      ts.isParameter(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isEnumMember(node) ||
      ts.isMethodSignature(node);
    return !symbol?.declarations?.every(isData);
  }

  #write(operation: ts.Node, target: ts.Expression, value?: ts.Expression): void {
    const operator = ts.isBinaryExpression(operation) ? operation.operatorToken.kind : undefined;
    const isConditional = operator !== undefined && isLogicalAssignment(operator);
    if (isConditional || !(ts.isIdentifier(target) || isMemberAccess(target))) return this.#apart([value]);

    if (isMemberAccess(target)) ts.forEachChild(target, this.#visit);
    const isShared = isMemberAccess(target) && this.layouts.fieldAt(target) !== undefined;
    const fact = this.#factFor(target);
    // An ordinary place is logged, and a compound operator reads, before the right-hand side is evaluated.
    // What undoes a change of `length` depends on the value assigned, so no entry serves for a second one.
    const isLoggedFirst = fact?.key !== "length" && !(value && isLoggedAfter(value));
    if (!isShared && isLoggedFirst) this.#note(target);
    else if (isShared && operator !== ts.SyntaxKind.EqualsToken) this.#reuseOnly(target);
    const anchor: Fact | undefined = fact && { ...fact, key: "" };
    if (anchor) this.#facts = [...this.#facts, anchor];
    this.#visit(value);
    const isSameObject = anchor !== undefined && this.#facts.includes(anchor);
    this.#facts = this.#facts.filter((one) => one !== anchor);

    if (this.#mayRunCode(operation) || (isMemberAccess(target) && !isShared && this.#mayBeAccessor(target)))
      return this.#forget();
    if (!isMemberAccess(target)) {
      this.#facts = this.#facts.filter(({ base, key }) => base !== fact?.base || key === undefined);
      return;
    }
    // Any other name may refer to the same object.
    const key = accessedKey(target);
    this.#facts = this.#facts.filter(
      (one) =>
        !(isMemberAccess(one.access) && this.layouts.fieldAt(one.access)) || (key !== undefined && one.key !== key),
    );
    // Plain data comes back as a copy, not as what was stored.
    const comesBackSame =
      isShared && (this.layouts.fieldAt(target)?.kind === "Reference" || this.types.isPrimitive(value ?? target));
    if (fact && isSameObject && comesBackSame) this.#facts = [...this.#facts, fact];
  }

  #reuseOnly(target: ts.Node): void {
    const before = this.#facts;
    this.#note(target);
    this.#facts = before;
  }
}

/** A call could freeze the target, and a `yield` could end the transaction, so such a value comes before the log. */
export const isLoggedAfter = (value: ts.Expression): boolean =>
  contains(
    value,
    (node) =>
      isInvocation(node) || isJsx(node) || ts.isYieldExpression(node) || (isMemberAccess(node) && !!writeKind(node)),
    isFn,
  );

const isShortCircuit = (kind: ts.SyntaxKind): boolean =>
  kind === ts.SyntaxKind.AmpersandAmpersandToken ||
  kind === ts.SyntaxKind.BarBarToken ||
  kind === ts.SyntaxKind.QuestionQuestionToken;

export const isLogicalAssignment = (kind: ts.SyntaxKind): boolean =>
  kind === ts.SyntaxKind.AmpersandAmpersandEqualsToken ||
  kind === ts.SyntaxKind.BarBarEqualsToken ||
  kind === ts.SyntaxKind.QuestionQuestionEqualsToken;

const hasJumps = (node: ts.Node): boolean =>
  ts.isIterationStatement(node, false) ||
  ts.isTryStatement(node) ||
  ts.isLabeledStatement(node) ||
  ts.isSwitchStatement(node) ||
  ts.isCaseBlock(node);

function childrenOf(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}

/** Whether control never goes on to what follows a statement. */
function leaves(node: ts.Node | undefined): boolean {
  if (node === undefined) return false;
  if (ts.isBlock(node)) return leaves(node.statements.at(-1));
  return ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node);
}
