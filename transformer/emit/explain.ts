// The report of the `explain` option.
import type ts from "typescript";
import type { Decision } from "../analysis/elision.js";
import type { Origins } from "../analysis/origins.js";
import { describeCallee } from "../checks/calls.js";

export type Operation = "read" | "write";

interface Entry {
  readonly node: ts.Node;
  readonly operation: Operation;
  readonly decision: Decision;
}

export class Explanation {
  /** By place, since a function can be emitted more than once. */
  readonly #entries = new Map<string, Entry>();

  constructor(private readonly origins: Origins) {}

  add(node: ts.Node, operation: Operation, decision: Decision): void {
    this.#entries.set(`${node.pos} ${node.end} ${operation}`, { node, operation, decision });
  }

  format(file: ts.SourceFile): string {
    const entries = [...this.#entries.values()].sort((a, b) => a.node.pos - b.node.pos || a.node.end - b.node.end);
    if (entries.length === 0) return "";
    const lines = entries.map(
      ({ node, operation, decision: { kept, reason } }) =>
        `${this.origins.place(node)}: ${kept ? "kept" : "elided"}: ${operation} ${describeCallee(node)}: ${reason}\n`,
    );
    const elided = entries.filter(({ decision }) => !decision.kept).length;
    return `${lines.join("")}${this.origins.path(file)}: ${elided} of ${entries.length} barriers elided\n`;
  }
}
