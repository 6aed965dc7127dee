// Recognises the package's own functions by symbol, whatever they are imported as, and so the transactions.
import ts from "typescript";
import { isAsyncCode, isAtomicBlock } from "../syntax/blocks.js";
import { argumentOf, decoratorsOf, type Fn, isFn, isFunctionLiteral, unwrap } from "../syntax/nodes.js";
import { memo } from "./memo.js";
import type { Origins } from "./origins.js";
import type { Types } from "./types.js";

/** Code that gets a retry loop of its own. */
export type Transaction = ts.Block | Fn;

export class Spellings {
  constructor(
    private readonly types: Types,
    private readonly origins: Origins,
  ) {}

  /** The name under which the package exports the function that an expression stands for. */
  readonly apiName = memo((expression: ts.Expression): string | undefined => {
    const node = unwrap(expression);
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    if (!ts.isIdentifier(name)) return undefined;
    let symbol = this.types.symbolAt(name);
    // A variable that holds one of them has that function's own type.
    if (symbol && symbol.flags & ts.SymbolFlags.Variable) symbol = this.types.checker.getTypeOfSymbol(symbol).symbol;
    const declaration = symbol?.declarations?.[0];
    const isApi = declaration && ts.isFunctionDeclaration(declaration) && this.origins.isRuntime(declaration);
    return isApi && !this.#isInternal(declaration) ? declaration.name?.text : undefined;
  });

  /** While the runtime itself is compiled, its functions are the project's, but for the spellings. */
  #isInternal(declaration: ts.Node): boolean {
    return this.origins.isProject(declaration) && !declaration.getSourceFile().fileName.endsWith("/spellings.ts");
  }

  apiCalled(node: ts.Node): string | undefined {
    return ts.isCallExpression(node) ? this.apiName(node.expression) : undefined;
  }

  /** For `@name` and `@name(...)`. */
  apiDecorator({ expression }: ts.Decorator): string | undefined {
    const name = this.apiCalled(unwrap(expression)) ?? this.apiName(expression);
    return name === "joining" ? "atomic" : name;
  }

  /** A member of a collection that is a transaction by itself, and opens no scope inside another. */
  isJoining(member: ts.Node): boolean {
    return decoratorsOf(member).some(({ expression }) => this.apiName(expression) === "joining");
  }

  /**
   * How a function whose body gets the loop was spelt. With options, under another decorator, or by name,
   * the runtime wraps it instead.
   */
  readonly formOf = memo((fn: ts.Node): "atomic" | "atomically" | "decorated" | undefined => {
    if ((ts.isMethodDeclaration(fn) || (ts.isAccessor(fn) && this.isJoining(fn))) && isFn(fn)) {
      const innermost = decoratorsOf(fn).at(-1);
      return innermost && this.apiDecorator(innermost) === "atomic" && !optionsOf(innermost) ? "decorated" : undefined;
    }
    const call = isFunctionLiteral(fn) ? argumentOf(fn)?.call : undefined;
    if (call === undefined || !ts.isCallExpression(call) || call.arguments.length !== 1) return undefined;
    const name = this.apiCalled(call);
    if (name === "atomically") return ts.isArrowFunction(fn) && fn.parameters.length === 0 ? name : undefined;
    return name === "atomic" ? name : undefined;
  });

  isTransaction(node: ts.Node): boolean {
    return isAtomicBlock(node) || (isFn(node) && this.formOf(node) !== undefined);
  }

  /** A transaction that runs where it stands, so that the variables around it are still in the same call. */
  isInPlace(node: ts.Node): boolean {
    return isAtomicBlock(node) || (isFn(node) && this.formOf(node) === "atomically" && !isAsyncCode(node));
  }

  /** A function that is handed over to run unchecked, or after the transaction. */
  isUnchecked(fn: ts.Node): boolean {
    const call = argumentOf(fn)?.call;
    return call !== undefined && UNCHECKED.has(this.apiCalled(call) ?? "");
  }
}

const UNCHECKED = new Set(["pure", "irrevocable", "onCommit", "onAbort"]);

export function optionsOf({ expression }: ts.Decorator): ts.Expression | undefined {
  const call = unwrap(expression);
  return ts.isCallExpression(call) ? call.arguments[0] : undefined;
}
