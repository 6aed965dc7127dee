// Reports the unsafe calls that transactions surely reach, each with the shortest chain that leads to it.
import ts from "typescript";
import { ABI_VERSION } from "../../runtime/contract/abi.js";
import { isBranchOfAsyncChoice } from "../analysis/asynchrony.js";
import { IS_ASYNC } from "../analysis/callees.js";
import { qualifiedName } from "../analysis/library-mark.js";
import { append } from "../analysis/memo.js";
import type { Project } from "../analysis/project.js";
import type { Refusal, Unit } from "../analysis/units.js";
import { messages } from "../diagnostics.js";
import { isAsyncCode, isAtomicBlock } from "../syntax/blocks.js";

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

const isForAsyncOnly = ({ callee }: Refusal): boolean => callee.kind === "unsafe" && callee.reason === IS_ASYNC;

/** Breadth first from some units: each refusal of one of the two sorts on the way, and the units that lead to it. */
function* refusalsFrom(project: Project, starts: Iterable<Unit>, synchronous: boolean): Generator<[Refusal, Unit[]]> {
  const callerOf = new Map<Unit, Unit | undefined>([...starts].map((unit) => [unit, undefined]));
  for (const [unit] of callerOf) {
    const reached = project.reach.units.get(unit);
    for (const callee of reached?.calls ?? [])
      if (!callerOf.has(callee) && !(synchronous && isAsyncCode(callee))) callerOf.set(callee, unit);
    for (const refusal of reached?.refusals.filter((one) => isForAsyncOnly(one) === synchronous) ?? []) {
      const chain: Unit[] = [];
      for (let link: Unit | undefined = unit; link; link = callerOf.get(link)) chain.unshift(link);
      yield [refusal, chain];
    }
  }
}

/** For any unit, the shortest chain from it to an unsafe call, if there is one. One search backwards serves all. */
export function unsafeChains(project: Project): (unit: Unit) => string[] | undefined {
  const callers = new Map<Unit, Unit[]>();
  const next = new Map<Unit, Unit | Refusal>();
  for (const [unit, { calls, refusals }] of project.reach.units) {
    for (const callee of calls) append(callers, callee, unit);
    const refusal = refusals.find((one) => !isForAsyncOnly(one));
    if (refusal !== undefined) next.set(unit, refusal);
  }
  for (const [unit] of next)
    for (const caller of callers.get(unit) ?? []) if (!next.has(caller)) next.set(caller, unit);

  return (start) => {
    const chain: string[] = [];
    let link: Unit | Refusal | undefined = start;
    for (; link !== undefined && !("callee" in link); link = next.get(link)) chain.push(describeUnit(project, link));
    return link && [...chain, ...lastLinks(link)];
  };
}

const lastLinks = ({ node, callee }: Refusal): string[] => [
  describeCallee(node),
  ...((callee.kind === "unsafe" && callee.via) || []),
];

export function checkCalls(project: Project): void {
  const { reach, diagnostics, origins } = project;
  const describe = (units: readonly Unit[]): string[] => units.map((unit) => describeUnit(project, unit));
  const report = ({ node, callee }: Refusal, chain: readonly string[], transaction?: Unit): void =>
    diagnostics.report(
      node,
      callee.kind === "incompatible"
        ? messages.incompatibleLibrary(origins.stableName(callee.file), callee.version, ABI_VERSION)
        : messages.unsafeCall(
            describeCallee(node),
            callee.reason,
            [...chain, ...lastLinks({ node, callee })],
            callee.packageName,
          ),
      transaction,
    );
  for (const refusal of reach.rootRefusals) {
    if (!isForAsyncOnly(refusal)) report(refusal, [`transaction (${origins.place(refusal.node)})`]);
  }
  for (const [refusal, units] of refusalsFrom(project, reach.roots, false)) report(refusal, describe(units), units[0]);
  const synchronous = [...reach.roots].filter((root) => !isAsyncCode(root) && !isBranchOfAsyncChoice(root, project));
  for (const [{ node }, units] of refusalsFrom(project, synchronous, true)) {
    const what = describeCallee(node);
    diagnostics.report(node, messages.asyncInSynchronous(what, [...describe(units), what]), units[0]);
  }
}
