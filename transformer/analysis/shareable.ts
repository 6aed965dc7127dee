// Which types the field of a shared class may have. What only run time can tell, such as `any`, is checked there.
import ts from "typescript";
import type { Layouts } from "./layouts.js";
import type { Origins } from "./origins.js";
import { isPrimitiveType, isUnknown, type Types } from "./types.js";

export interface Obstacle {
  /** The part of the type that cannot be shared. */
  readonly what: string;
  readonly fix: string;
}

const SHARED_TWINS: Readonly<Record<string, string>> = {
  Map: "SharedMap",
  ReadonlyMap: "SharedMap",
  Set: "SharedSet",
  ReadonlySet: "SharedSet",
};

/** Built-in types with methods that plain data can have. */
const MAY_BE_PLAIN = /^(Date|Object|Iterable|RegExp(Match|Exec)Array)$/;

export class Shareable {
  constructor(
    private readonly types: Types,
    private readonly origins: Origins,
    private readonly layouts: Layouts,
  ) {}

  obstacleIn(type: ts.Type, seen = new Set<ts.Type>()): Obstacle | undefined {
    // A recursive generic type can unfold for ever.
    if (seen.has(type) || seen.size > 200) return undefined;
    seen.add(type);
    for (const one of this.types.alternatives(type)) {
      const obstacle = this.#obstacleAt(one) ?? firstOf(this.#partsOf(one), (part) => this.obstacleIn(part, seen));
      if (obstacle !== undefined) return obstacle;
    }
    return undefined;
  }

  /** Whether every object of a type is stored by value, and so comes back frozen. */
  isPlainData(type: ts.Type): boolean {
    const objects = this.types.alternatives(type).filter((one) => !isPrimitiveType(one));
    return (
      objects.length > 0 &&
      objects.every((one) => !isUnknown(one) && !this.#isSharedInstance(one) && !this.#mayBeShared(one))
    );
  }

  /** An interface that a shared class implements describes a reference, not a record. */
  #mayBeShared(type: ts.Type): boolean {
    const { checker } = this.types;
    const isOrExtendsIt = (one: ts.Type): boolean =>
      one.symbol === type.symbol ||
      (!!one.symbol && (checker.getDeclaredTypeOfSymbol(one.symbol).getBaseTypes() ?? []).some(isOrExtendsIt));
    const implementsIt = (node: ts.ClassDeclaration): boolean =>
      node.heritageClauses?.some(({ types }) => types.some((one) => isOrExtendsIt(this.types.at(one)))) ?? false;
    const hasMethods = type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method);
    return (
      !checker.isArrayLikeType(type) &&
      !this.#isBuiltIn(type) &&
      (hasMethods || this.layouts.classes().some(implementsIt))
    );
  }

  #isSharedInstance(type: ts.Type): boolean {
    return type.isIntersection()
      ? type.types.some((one) => this.#isSharedInstance(one))
      : !!type.symbol?.declarations?.some(this.layouts.isShared) && type.getConstructSignatures().length === 0;
  }

  #isBuiltIn(type: ts.Type): boolean {
    return !!type.symbol?.declarations?.some((node) => ts.isInterfaceDeclaration(node) && this.origins.isBuiltIn(node));
  }

  #obstacleAt(type: ts.Type): Obstacle | undefined {
    const { checker } = this.types;
    const name = type.symbol?.name;
    if (type.flags & ts.TypeFlags.ESSymbolLike) return { what: "a symbol", fix: "Use a string or a number." };
    if (isPrimitiveType(type) || isUnknown(type) || this.#isSharedInstance(type)) return undefined;
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0 || name === "Function") {
      return { what: "a function", fix: "Make it a method, or store a name that each thread looks up." };
    }
    if (type.symbol?.flags & ts.SymbolFlags.Class)
      return { what: `an instance of ${name}`, fix: `Mark ${name} @shared, or store its data.` };
    const hasMethods = type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method);
    if (!this.#isBuiltIn(type) || checker.isArrayType(type) || MAY_BE_PLAIN.test(name)) return undefined;
    if (!hasMethods && !name.endsWith("Error")) return undefined;
    const fix = Object.hasOwn(SHARED_TWINS, name)
      ? `Use a ${SHARED_TWINS[name]}.`
      : "Store plain data or a shared collection, or pass it to each thread as an argument.";
    return { what: `${/^[AEIO]/.test(name) ? "an" : "a"} ${name}`, fix };
  }

  #partsOf(type: ts.Type): readonly ts.Type[] {
    const { checker } = this.types;
    if (isPrimitiveType(type) || isUnknown(type) || this.#isSharedInstance(type)) return [];
    if (checker.isArrayType(type) || checker.isTupleType(type))
      return checker.getTypeArguments(type as ts.TypeReference);
    if (this.#isBuiltIn(type) || this.#mayBeShared(type)) return [];
    return [
      ...type.getProperties().map((property) => checker.getTypeOfSymbol(property)),
      ...checker.getIndexInfosOfType(type).map((info) => info.type),
    ];
  }
}

function firstOf<T, R>(items: readonly T[], find: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}
