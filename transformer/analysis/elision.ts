// For each access in instrumented code: whether it needs its barrier, and why.
import ts from "typescript";
import { type MemberAccess, unwrap } from "../syntax/nodes.js";
import type { Freshness } from "./freshness.js";
import type { Field, FieldDeclaration } from "./layouts.js";
import type { Redundancy } from "./redundancy.js";
import type { Variables } from "./variables.js";

export interface Decision {
  readonly kept: boolean;
  readonly reason: string;
  /** For a read, the earlier access whose value it takes. */
  readonly reuses?: ts.Node;
}

const kept = (reason: string): Decision => ({ kept: true, reason });
const elided = (reason: string, reuses?: ts.Node): Decision => ({ kept: false, reason, reuses });

const OFF = kept("elision is off");
const MADE_HERE = elided("the object was made in this transaction");

export class Elision {
  constructor(
    private readonly variables: Variables,
    private readonly freshness: Freshness,
    private readonly redundancy: Redundancy,
    private readonly enabled: boolean,
  ) {}

  sharedRead(access: MemberAccess, field: Field): Decision {
    if (!this.enabled) return OFF;
    const earlier = this.redundancy.earlier(access);
    if (earlier !== undefined) return elided("the value is known from an earlier access", earlier);
    if (this.freshness.isUnshown(access)) return MADE_HERE;
    if (this.freshness.isStable(field)) return elided("the field is readonly");
    return kept(
      field.readonly
        ? "the field is readonly, but a constructor shows `this` before setting it"
        : "the field is shared",
    );
  }

  /** Of a field that the classes of a union have in common. */
  commonRead(): Decision {
    return this.enabled ? kept("the field is shared") : OFF;
  }

  sharedWrite(access: MemberAccess): Decision {
    if (!this.enabled) return OFF;
    return this.freshness.isUnshown(access) ? MADE_HERE : kept("the field is shared");
  }

  /** An element or the length of a SharedArray. */
  sharedItem(): Decision {
    return this.enabled ? kept("the array is shared") : OFF;
  }

  /** The write that gives a field of a shared class its first value. */
  initialization(owner: ts.ClassDeclaration, field: FieldDeclaration): Decision {
    if (!this.enabled) return OFF;
    return this.freshness.isUnshownInConstructor(owner, field, field.end)
      ? MADE_HERE
      : kept("the constructor may have shown `this`");
  }

  /** The definition of a field of an ordinary class. */
  logsDefinition(field: ts.PropertyDeclaration): boolean {
    return !this.freshness.definesOnNew(field.parent);
  }

  isReused(access: MemberAccess): boolean {
    return this.enabled && this.redundancy.isReused(access);
  }

  /** A write to, or a mutating call on, an ordinary object. */
  ordinaryWrite(object: ts.Expression, access?: MemberAccess): Decision {
    if (!this.enabled) return OFF;
    if (this.freshness.isNew(object)) return MADE_HERE;
    if (access !== undefined && this.redundancy.earlier(access) !== undefined)
      return elided("an earlier write logged it");
    return kept("the object may be older than the transaction");
  }

  /** A write whose object and key are evaluated apart from it. */
  unknownWrite(): Decision {
    return this.enabled ? kept("the object may be older than the transaction, or shared") : OFF;
  }

  /** An index into what may be a typed array. */
  elementRead(access: ts.ElementAccessExpression): Decision {
    if (!this.enabled) return OFF;
    return this.freshness.isNew(unwrap(access.expression))
      ? MADE_HERE
      : kept("it may be a view of a SharedArrayBuffer");
  }

  variableWrite(use: ts.Identifier): Decision {
    const crossings = this.variables.crossings(use);
    if (crossings?.length === 0) return elided("the variable is the transaction's own");
    if (crossings !== undefined) return elided("the variable is saved once, when the transaction begins");
    if (this.enabled && this.redundancy.earlier(use) !== undefined) return elided("an earlier write logged it");
    return kept("the variable is an outer one");
  }

  /** Whether the runtime must be told that an object is new, so that an exception can carry it out whole. */
  announces(allocation: ts.Expression): boolean {
    return !this.enabled || this.freshness.mayBeWrittenLater(allocation);
  }
}
