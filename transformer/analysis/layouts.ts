// The shared classes, and where in an instance each field lies.
import { createHash } from "node:crypto";
import ts from "typescript";
import { ANY_CLASS_ID } from "../../runtime/contract/abi.js";
import { ownClassId } from "../../runtime/contract/collections.js";
import {
  accessedKey,
  baseOf,
  constructorOf,
  decoratorsOf,
  hasModifier,
  isStatic,
  keyOf,
  type MemberAccess,
} from "../syntax/nodes.js";
import { qualifiedName } from "./library-mark.js";
import { memo, once } from "./memo.js";
import type { Origins } from "./origins.js";
import type { Spellings } from "./spellings.js";
import type { Types } from "./types.js";

export type FieldDeclaration = ts.PropertyDeclaration | ts.ParameterDeclaration;

export interface Field {
  readonly declaration: FieldDeclaration;
  readonly owner: ts.ClassDeclaration;
  readonly key: string;
  /** In cells from the header. */
  readonly offset: number;
  /** Which barriers serve it. Any cell can hold any value, so this is a matter of speed, but for `holds`. */
  readonly kind: "Number" | "Reference" | "Value";
  /** The class of every object in a Reference field. */
  readonly holds: ts.ClassDeclaration | undefined;
  readonly readonly: boolean;
}

export class Layouts {
  /** The ancestor that unrelated shared classes have in common. It has no fields. */
  readonly anyClass = ts.factory.createClassDeclaration(undefined, "Shared", undefined, undefined, []);

  constructor(
    private readonly types: Types,
    private readonly origins: Origins,
    private readonly spellings: Spellings,
  ) {}

  /** Marked `@shared`, here or in a library. */
  readonly isShared = memo((node: ts.Node): boolean => {
    if (!ts.isClassDeclaration(node) || node === this.anyClass) return false;
    if (!this.origins.isProject(node)) {
      if (this.origins.isCollection(node)) return true;
      return this.origins.markOf(node.getSourceFile())?.shared?.includes(qualifiedName(node)) ?? false;
    }
    const isMarked = decoratorsOf(node).some((decorator) => this.spellings.apiDecorator(decorator) === "shared");
    return isMarked && node.name !== undefined && ts.isSourceFile(node.parent);
  });

  /** The class that another extends, if it is named directly. */
  readonly baseOf = memo((node: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration | undefined => {
    const base = baseOf(node);
    if (base === undefined || !(ts.isIdentifier(base) || ts.isPropertyAccessExpression(base))) return undefined;
    return this.types.at(base).symbol?.declarations?.find(ts.isClassLike);
  });

  /**
   * Whether the offsets are known here. A library's classes, and those built on them, are used through handles. So are
   * those built on a collection, which itself shows no field.
   */
  readonly isLaidOut = memo((node: ts.Node): boolean => {
    if (this.isCollection(node)) return true;
    if (!this.isShared(node) || !this.origins.isProject(node)) return false;
    const base = this.baseOf(node as ts.ClassDeclaration);
    if (base === undefined) return baseOf(node as ts.ClassDeclaration) === undefined;
    return this.origins.isProject(base) && this.isLaidOut(base);
  }, false);

  /** A class that is laid out, then its ancestors. */
  lineage(node: ts.ClassDeclaration): ts.ClassDeclaration[] {
    const base = this.baseOf(node);
    return base !== undefined && this.isLaidOut(base) ? [node, ...this.lineage(base as ts.ClassDeclaration)] : [node];
  }

  extends(node: ts.ClassDeclaration, ancestor: ts.ClassDeclaration): boolean {
    return node === ancestor || ancestor === this.anyClass || this.lineage(node).includes(ancestor);
  }

  commonAncestor(a: ts.ClassDeclaration, b: ts.ClassDeclaration): ts.ClassDeclaration {
    return this.lineage(a).find((ancestor) => this.extends(b, ancestor)) ?? this.anyClass;
  }

  /** The laid-out class to which every value of a type belongs, null and undefined aside. */
  readonly classOfType = memo((type: ts.Type): ts.ClassDeclaration | undefined => {
    const classes = this.types.alternatives(type).map((one) => {
      const declaration = one.symbol?.declarations?.find(ts.isClassDeclaration);
      const isInstance =
        declaration &&
        one.flags & ts.TypeFlags.Object &&
        !((one as ts.ObjectType).objectFlags & ts.ObjectFlags.Anonymous);
      return isInstance && this.isLaidOut(declaration) ? declaration : undefined;
    });
    return classes.length === 0 ? undefined : classes.reduce((a, b) => a && b && this.commonAncestor(a, b));
  });

  classAt(node: ts.Node): ts.ClassDeclaration | undefined {
    return this.classOfType(this.types.at(node));
  }

  /** All of an instance's fields, inherited ones first. A field that is declared again keeps its place and kind. */
  readonly fieldsOf = memo((owner: ts.ClassDeclaration): readonly Field[] => {
    const [, base] = this.lineage(owner);
    const fields = base === undefined ? [] : [...this.fieldsOf(base)];
    for (const declaration of this.origins.isProject(owner) ? instanceFields(owner) : []) {
      const key = keyOf(declaration.name as ts.PropertyName);
      if (key === undefined || (!key.startsWith("#") && fields.some((field) => field.key === key))) continue;
      const type = this.types.at(declaration.name);
      const holds = this.classOfType(type);
      const kind = holds
        ? "Reference"
        : type.flags & ts.TypeFlags.NumberLike || this.#isNumeric(type)
          ? "Number"
          : "Value";
      const readonly = hasModifier(declaration, ts.ModifierFlags.Readonly);
      fields.push({ declaration, owner, key, offset: fields.length + 1, kind, holds, readonly });
    }
    return fields;
  });

  #isNumeric(type: ts.Type): boolean {
    return type.isUnion() && type.types.every((one) => one.flags & ts.TypeFlags.NumberLike);
  }

  /** The field that a class's own declaration of it stands for. */
  fieldDeclaredBy(owner: ts.ClassDeclaration, declaration: FieldDeclaration): Field | undefined {
    const key = keyOf(declaration.name as ts.PropertyName);
    return this.fieldsOf(owner).findLast((field) => field.key === key);
  }

  /** The field that an access names, if its object's type says that it is one of a laid-out class. */
  readonly fieldAt = memo((access: MemberAccess): Field | undefined => {
    const key = accessedKey(access);
    if (key === undefined || !this.#fieldNames().has(key) || access.expression.kind === ts.SyntaxKind.SuperKeyword)
      return undefined;
    const owner =
      ts.isPropertyAccessExpression(access) && ts.isPrivateIdentifier(access.name)
        ? privateOwner(access.name)
        : this.classAt(access.expression);
    if (owner === undefined || !this.isLaidOut(owner)) return undefined;
    const field = this.fieldsOf(owner as ts.ClassDeclaration).findLast((candidate) => candidate.key === key);
    return key.startsWith("#") && field?.owner !== owner ? undefined : field;
  });

  /** Whether an access names a field that each class of a union has, though perhaps at another offset. */
  isCommonField(access: MemberAccess): boolean {
    const key = accessedKey(access);
    if (key === undefined || key.startsWith("#") || !this.#fieldNames().has(key)) return false;
    const hasIt = (type: ts.Type): boolean =>
      this.fieldsOf(this.classOfType(type) as ts.ClassDeclaration).some((field) => field.key === key);
    const type = this.types.at(access.expression);
    return this.classOfType(type) !== undefined && this.types.alternatives(type).every(hasIt);
  }

  /** The project's shared classes. */
  readonly classes = once((): readonly ts.ClassDeclaration[] =>
    this.origins.sources.flatMap((file) => file.statements.filter(ts.isClassDeclaration).filter(this.isShared)),
  );

  isCollection(node: ts.Node): boolean {
    return this.isShared(node) && this.origins.isCollection(node);
  }

  /** Whether any value can be held as a bare address. */
  hasAny(): boolean {
    return this.classes().length > 0 || this.origins.usesCollections();
  }

  /** Spares most accesses a question to the checker. */
  readonly #fieldNames = once(
    () =>
      new Set(
        this.classes()
          .flatMap(instanceFields)
          .map(({ name }) => keyOf(name as ts.PropertyName)),
      ),
  );

  stableName(node: ts.ClassDeclaration): string {
    return `${this.origins.stableName(node.getSourceFile())}:${node.name?.text}`;
  }

  /** Changes with the layout of the class or of any that can be reached from it, so stale code never matches. */
  readonly idOf = memo((start: ts.ClassDeclaration): string => {
    if (start === this.anyClass) return ANY_CLASS_ID;
    if (this.origins.isCollection(start)) return ownClassId(start.name?.text ?? "");
    const hash = createHash("sha256");
    const reached = new Set([start]);
    for (const node of reached) {
      hash.update(`class ${this.stableName(node)}\n`);
      for (const base of this.lineage(node)) reached.add(base);
      for (const { key, kind, holds, readonly } of this.fieldsOf(node)) {
        const isNamed = holds !== undefined && holds !== this.anyClass;
        hash.update(`${key} ${kind} ${isNamed ? this.stableName(holds) : ""} ${readonly}\n`);
        if (isNamed) reached.add(holds);
      }
    }
    return `${start.name?.text}#${hash.digest("hex").slice(0, 10)}`;
  });
}

const isField = (member: ts.Node): member is ts.PropertyDeclaration =>
  ts.isPropertyDeclaration(member) && !hasModifier(member, ts.ModifierFlags.Ambient | ts.ModifierFlags.Abstract);

/** In the order in which JavaScript would define them. */
export function instanceFields(node: ts.ClassLikeDeclaration): FieldDeclaration[] {
  const constructor = constructorOf(node);
  const parameters = constructor?.parameters.filter((parameter) =>
    ts.isParameterPropertyDeclaration(parameter, constructor),
  );
  return [...(parameters ?? []), ...node.members.filter(isField).filter((member) => !isStatic(member))];
}

export const staticFields = (node: ts.ClassLikeDeclaration): ts.PropertyDeclaration[] =>
  node.members.filter(isField).filter(isStatic);

/** The class that declares a private name. */
export function privateOwner(name: ts.PrivateIdentifier): ts.ClassLikeDeclaration | undefined {
  const declares = (member: ts.ClassElement): boolean =>
    !!member.name && ts.isPrivateIdentifier(member.name) && member.name.text === name.text;
  return ts.findAncestor(name, (node) => ts.isClassLike(node) && node.members.some(declares)) as
    ts.ClassLikeDeclaration | undefined;
}
