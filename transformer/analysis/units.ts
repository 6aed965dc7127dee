// The nodes of the call graph, and what is known of each that a transaction can reach.
import type ts from "typescript";
import type { Fn } from "../syntax/nodes.js";
import type { Callee } from "./callees.js";

/** A function, an atomic block, or a class, which stands for its constructor and its field initialisers. */
export type Unit = Fn | ts.Block | ts.ClassLikeDeclaration;

export interface Refusal {
  readonly node: ts.Node;
  readonly callee: Extract<Callee, { kind: "unsafe" | "incompatible" }>;
}

export interface Reached {
  /** Whether it is called from anywhere but the instrumented copy of the code around it. */
  isEntry: boolean;
  /** Whether it has callers whose arguments were not looked at. */
  isOpen: boolean;
  /** The most arguments with which it calls one of its parameters, or -1. */
  parameterCalls: number;
  /** The units that it names. */
  readonly calls: Set<Unit>;
  readonly refusals: Refusal[];
}
