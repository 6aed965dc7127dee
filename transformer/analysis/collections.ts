// Where a program uses the package's collections in a way that the compiler has to see.
import ts from "typescript";
import { TAKES_CALLBACK } from "../../runtime/contract/collections.js";
import { accessedKey, calleeOf, isFn, isMemberAccess, isSuper, type MemberAccess, walk } from "../syntax/nodes.js";
import type { Layouts } from "./layouts.js";
import { memo } from "./memo.js";
import type { Origins } from "./origins.js";
import type { Types } from "./types.js";

/** Whether code stands where there is a statement before it, in which to declare temporaries. */
function isInBody(node: ts.Node): boolean {
  const holder = ts.findAncestor(
    node,
    (one) => ts.isStatement(one) || isFn(one) || ts.isClassElement(one) || ts.isParameter(one) || ts.isDecorator(one),
  );
  return holder !== undefined && !ts.isClassLike(holder) && (ts.isStatement(holder) || isFn(holder));
}

export class Collections {
  /** The indexing that is rewritten outside instrumented code too. The rest works, more slowly, through a proxy. */
  readonly plainItems = new Set<ts.Node>();
  /** The functions that a collection's method calls, which makes them part of a transaction. */
  readonly callbacks = new Set<ts.Expression>();

  constructor(
    private readonly types: Types,
    private readonly origins: Origins,
    private readonly layouts: Layouts,
  ) {
    if (origins.usesCollections()) for (const file of origins.sources) walk(file, (node) => this.#note(node));
  }

  #note(node: ts.Node): void {
    if (ts.isElementAccessExpression(node) && this.isItem(node) && !ts.isOptionalChain(node) && isInBody(node))
      this.plainItems.add(node);
    if (!ts.isCallExpression(node) || node.arguments.length === 0) return;
    const access = calleeOf(node);
    if (!isMemberAccess(access) || !TAKES_CALLBACK.test(accessedKey(access) ?? "")) return;
    const isCollections = (type: ts.Type): boolean =>
      !!type.getProperty(accessedKey(access) as string)?.declarations?.some((one) => this.origins.isCollection(one));
    if (!this.types.alternatives(this.types.at(access.expression)).some(isCollections)) return;
    const callback = node.arguments[accessedKey(access) === "getOrInsertComputed" ? 1 : 0];
    if (callback !== undefined && !ts.isSpreadElement(callback) && !this.types.isPrimitive(callback))
      this.callbacks.add(callback);
  }

  /** `array[i]` on a SharedArray. */
  isItem(access: MemberAccess): boolean {
    return (
      ts.isElementAccessExpression(access) && this.#isOnArray(access) && this.types.isNumber(access.argumentExpression)
    );
  }

  isLength(access: MemberAccess): boolean {
    return accessedKey(access) === "length" && this.#isOnArray(access);
  }

  #isOnArray({ expression }: MemberAccess): boolean {
    if (!this.origins.usesCollections() || isSuper(expression)) return false;
    const alternatives = this.types.alternatives(this.types.at(expression));
    const isArray = (type: ts.Type): boolean =>
      type.getConstructSignatures().length === 0 && !!type.symbol?.declarations?.some(this.#extendsArray);
    return alternatives.length > 0 && alternatives.every(isArray);
  }

  readonly #extendsArray = memo((node: ts.Node): boolean => {
    if (!ts.isClassDeclaration(node)) return false;
    if (this.origins.isCollection(node)) return node.name?.text === "SharedArray";
    const base = this.layouts.baseOf(node);
    return base !== undefined && this.#extendsArray(base);
  }, false);
}
