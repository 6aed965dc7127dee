// What the checker can tell about the values of an expression.
import ts from "typescript";
import { writeKind } from "../syntax/nodes.js";
import { memo } from "./memo.js";

const VIEW = /^((Big)?(Int|Uint|Float)\d+(Clamped)?Array|Buffer)$/;

export class Types {
  constructor(readonly checker: ts.TypeChecker) {}

  /** For a pattern, the type of what it takes apart. */
  readonly at = memo((node: ts.Node): ts.Type => {
    const isLiteral = ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);
    return isLiteral && writeKind(node)
      ? this.checker.getTypeOfAssignmentPattern(node)
      : this.checker.getTypeAtLocation(node);
  });

  /** The declared entity that an identifier or a member's name stands for, through imports. */
  readonly symbolAt = memo((node: ts.Node): ts.Symbol | undefined => {
    const isShorthand = ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
    const symbol = isShorthand
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
    return symbol && this.resolveAlias(symbol);
  });

  resolveAlias(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The members of a union but for null and undefined, with type parameters replaced by their constraints. */
  readonly alternatives = memo((type: ts.Type): readonly ts.Type[] => {
    const { Null, Undefined, Void, Never, Instantiable } = ts.TypeFlags;
    if (type.flags & (Null | Undefined | Void | Never)) return [];
    if (type.isUnion()) return type.types.flatMap(this.alternatives);
    const constraint = type.flags & Instantiable ? this.checker.getBaseConstraintOfType(type) : undefined;
    return constraint === undefined || constraint === type ? [type] : this.alternatives(constraint);
  }, []);

  #all(node: ts.Node, test: (type: ts.Type) => boolean): boolean {
    return this.alternatives(this.at(node)).every(test);
  }

  isPrimitive(node: ts.Node): boolean {
    const evident = evidentKind(node);
    return evident ? evident === "primitive" : this.#all(node, isPrimitiveType);
  }

  isNumber(node: ts.Node): boolean {
    return this.#all(node, (type) => (type.flags & ts.TypeFlags.NumberLike) !== 0);
  }

  mayBeNumber(node: ts.Node): boolean {
    return !this.#all(node, (type) => !(type.flags & ts.TypeFlags.NumberLike) && !isUnknown(type));
  }

  isArray(node: ts.Node): boolean {
    return this.#all(node, (type) => this.checker.isArrayType(type) || this.checker.isTupleType(type));
  }

  /** Iterating it runs none of the user's code, changes nothing and reads nothing shared. */
  iteratesPlainly(node: ts.Node): boolean {
    return this.isArray(node) || this.isPrimitive(node);
  }

  isView(node: ts.Node): boolean {
    return this.alternatives(this.at(node)).some((type) => VIEW.test(type.symbol?.name ?? ""));
  }

  /** Whether indexing it could reach a typed array, which only a check at run time can tell from a shared one. */
  mayBeView(node: ts.Node): boolean {
    return !this.#all(node, (type) => {
      if (isPrimitiveType(type) || this.checker.isArrayType(type) || this.checker.isTupleType(type)) return true;
      if (isUnknown(type)) return false;
      const element = type.getNumberIndexType();
      const isNumeric = (one: ts.Type): boolean =>
        isUnknown(one) || (one.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike)) !== 0;
      if (element === undefined || !this.alternatives(element).some(isNumeric)) return true;
      // No typed array is assignable to a record with string keys.
      return type.getStringIndexType() !== undefined && !isUnknown(element);
    });
  }

  mayBeFunction(node: ts.Node): boolean {
    const evident = evidentKind(node);
    if (evident) return evident === "function";
    return !this.#all(node, (type) => type.getCallSignatures().length === 0 && type.symbol?.name !== "Function");
  }
}

/** What the syntax alone says of a value. The checker would work out all of a literal's type again. */
function evidentKind(node: ts.Node): "primitive" | "object" | "function" | undefined {
  switch (node.kind) {
    case ts.SyntaxKind.ArrowFunction:
    case ts.SyntaxKind.FunctionExpression:
      return "function";
    case ts.SyntaxKind.ArrayLiteralExpression:
    case ts.SyntaxKind.ObjectLiteralExpression:
      return writeKind(node) ? undefined : "object";
    case ts.SyntaxKind.RegularExpressionLiteral:
      return "object";
    case ts.SyntaxKind.TemplateExpression:
    case ts.SyntaxKind.PrefixUnaryExpression:
    case ts.SyntaxKind.PostfixUnaryExpression:
      return "primitive";
    default:
      return ts.isLiteralExpression(node) ? "primitive" : undefined;
  }
}

export function isPrimitiveType(type: ts.Type): boolean {
  const { StringLike, NumberLike, BooleanLike, BigIntLike, ESSymbolLike, EnumLike } = ts.TypeFlags;
  if (type.isIntersection()) return type.types.some(isPrimitiveType);
  return (type.flags & (StringLike | NumberLike | BooleanLike | BigIntLike | ESSymbolLike | EnumLike)) !== 0;
}

export const isUnknown = (type: ts.Type): boolean =>
  (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable | ts.TypeFlags.NonPrimitive)) !==
  0;
