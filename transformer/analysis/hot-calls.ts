// A function that transactions reach begins by testing whether one is open. That shows only where a loop calls a small
// function, and is needless if the caller has just made the same test. Such a call goes to a copy without it.
import ts from "typescript";
import { isAtomicBlock } from "../syntax/blocks.js";
import { contains, type Fn, isFn, walk } from "../syntax/nodes.js";
import type { Callees } from "./callees.js";
import type { Conventions } from "./conventions.js";
import { memo } from "./memo.js";
import type { Reach } from "./reach.js";
import type { Spellings } from "./spellings.js";
import type { Variables } from "./variables.js";

/** In characters. The test is a small part of a longer body. */
const LONGEST_BODY = 500;

const isLoop = (node: ts.Node): boolean => ts.isIterationStatement(node, false);
const hasOwnCode = (node: ts.Node): boolean => isFn(node) || ts.isClassLike(node) || isAtomicBlock(node);

export class HotCalls {
  /** The function that each names. */
  readonly targets = new Map<ts.Node, Fn>();
  readonly copied = new Set<Fn>();

  constructor(
    private readonly spellings: Spellings,
    private readonly callees: Callees,
    private readonly variables: Variables,
    private readonly conventions: Conventions,
    private readonly reach: Reach,
  ) {
    for (const [unit, { calls }] of reach.units) {
      if (!this.#makesTest(unit) || ![...calls].some(this.#isSmall)) continue;
      walk(unit.body, (node) => {
        if (isLoop(node)) this.#noteCallsIn(node);
        return !isLoop(node) && !hasOwnCode(node);
      });
    }
    // A copy is itself called from a loop.
    for (const fn of this.copied) this.#noteCallsIn(fn.body);
  }

  /** Whether its body without barriers runs only behind the test, and in one go. */
  #makesTest(node: ts.Node): node is Fn {
    if (!isFn(node) || !this.reach.isEntry(node)) return false;
    return !this.variables.isResumable(node) && !this.spellings.isTransaction(node);
  }

  /** A copy can stand wherever a twin can. */
  readonly #isSmall = memo(
    (node: ts.Node): boolean =>
      this.#makesTest(node) &&
      !ts.isMethodDeclaration(node) &&
      node.body.end - node.body.pos <= LONGEST_BODY &&
      !contains(node.body, (part) => isLoop(part) || hasOwnCode(part)) &&
      this.conventions.ofTwin(node) !== undefined &&
      !(ts.isFunctionDeclaration(node) && this.variables.isReassigned(node)),
  );

  #noteCallsIn(root: ts.Node): void {
    walk(root, (node) => {
      if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return !hasOwnCode(node);
      const callee = this.callees.of(node);
      const isHere =
        callee.kind === "project" && callee.certain && callee.target.getSourceFile() === root.getSourceFile();
      if (isHere && this.#isSmall(callee.target) && !ts.isOptionalChain(node)) {
        this.targets.set(node, callee.target as Fn);
        this.copied.add(callee.target as Fn);
      }
      return true;
    });
  }
}
