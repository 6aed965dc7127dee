// Reports the unsafe calls that transactions surely reach, each with the shortest chain that leads to it.
import ts from "typescript";
import { ABI_VERSION } from "../../runtime/contract/abi.js";
import { qualifiedName } from "../analysis/library-mark.js";
import type { Project } from "../analysis/project.js";
import type { Refusal, Unit } from "../analysis/reach.js";
import { messages } from "../diagnostics.js";
import { isAtomicBlock } from "../syntax/blocks.js";

/** How the source names what is called, short enough for a message. */
export function describeCallee(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 60 ? `…${text.slice(-59)}` : text;
}

function describeUnit({ origins }: Project, unit: Unit): string {
  const isNamed = !isAtomicBlock(unit) && qualifiedName(unit) !== qualifiedName(unit.parent.parent ?? unit.parent);
  const name = isAtomicBlock(unit)
    ? "atomic block"
    : isNamed || ts.isCallExpression(unit.parent)
      ? qualifiedName(unit)
      : "function";
  return `${name === "default" ? "function" : name} (${origins.place(unit)})`;
}

/** Breadth first from some units: each refusal on the way, and the units that lead to it. */
export function* refusalsFrom(project: Project, starts: Iterable<Unit>): Generator<[Refusal, string[]]> {
  const callerOf = new Map<Unit, Unit | undefined>([...starts].map((unit) => [unit, undefined]));
  for (const [unit] of callerOf) {
    const reached = project.reach.units.get(unit);
    for (const callee of reached?.calls ?? []) if (!callerOf.has(callee)) callerOf.set(callee, unit);
    for (const refusal of reached?.refusals ?? []) {
      const chain: string[] = [];
      for (let link: Unit | undefined = unit; link; link = callerOf.get(link))
        chain.unshift(describeUnit(project, link));
      yield [refusal, chain];
    }
  }
}

export function checkCalls(project: Project): void {
  const { reach, diagnostics, origins } = project;
  const report = ({ node, callee }: Refusal, chain: readonly string[]): void =>
    diagnostics.report(
      node,
      callee.kind === "incompatible"
        ? messages.incompatibleLibrary(origins.stableName(callee.file), callee.version, ABI_VERSION)
        : messages.unsafeCall(
            describeCallee(node),
            callee.reason,
            [...chain, describeCallee(node), ...(callee.via ?? [])],
            callee.packageName,
          ),
    );
  for (const refusal of reach.rootRefusals) report(refusal, [`transaction (${origins.place(refusal.node)})`]);
  for (const [refusal, chain] of refusalsFrom(project, reach.roots)) report(refusal, chain);
}
