// A scope is one open transaction, the outermost or a nested one. Rolling it back cuts each log at its mark.
import { Flag, tx } from "../descriptor.js";
import { bufferReads, bufferWrites, rawRuns, rollBackBuffers } from "../engines/buffer-logs.js";
import { ABANDONED, letGo } from "../engines/recovery.js";
import { reads } from "../engines/redo.js";
import { allocatedSince, allocationMark } from "../memory/allocator.js";
import { words } from "../memory/heap.js";
import { birthMark, bornSince } from "./births.js";
import { engine } from "./current.js";
import { type AbortCause, abortedSince, handlerMark } from "./handlers.js";
import { journalMark, undoJournal } from "./journal.js";
import { dropOutput, outputMark } from "./output.js";
import { forgetProbes, probeMark } from "./probes.js";
import { sharedReads } from "./shared-reads.js";

/** The exception that left a body, in a box because anything can be thrown. */
export type Thrown = readonly [unknown] | undefined;

/** Where each log stood when a scope opened. */
export class Scope {
  reads = 0;
  stores = 0;
  bufferReads = 0;
  bufferStores = 0;
  rawRuns = 0;
  journal = 0;
  births = 0;
  allocations = 0;
  handlers = 0;
  probes = 0;
  sharedReads = 0;
  output = 0;
  /** How often in a row it has been run again by itself. */
  reruns = 0;
}

/** By depth. The outermost keeps its zeros. */
export const scopes = [new Scope(), new Scope()];

export function openScope(): number {
  const scope = (scopes[tx.depth + 1] ??= new Scope());
  scope.reads = reads.length;
  scope.stores = engine.checkpoint();
  scope.bufferReads = bufferReads.length;
  scope.bufferStores = bufferWrites.checkpoint();
  scope.rawRuns = rawRuns.length;
  scope.journal = journalMark();
  scope.births = birthMark();
  scope.allocations = allocationMark();
  scope.handlers = handlerMark();
  scope.probes = probeMark();
  scope.sharedReads = sharedReads.length;
  scope.output = outputMark();
  tx.flags |= Flag.Nested;
  return ++tx.depth;
}

export function closeScope(depth: number): void {
  allocationMark();
  tx.depth = depth - 1;
}

function undoTornAttempt(): void {
  Atomics.store(words, ABANDONED, 1); // publishes the rescue log
  letGo();
  tx.flags &= ~Flag.Torn;
}

/** Its reads stay, and so does its output if an exception is the cause. */
export function rollBack(scope: Scope, cause: AbortCause, thrown?: Thrown): void {
  if (tx.flags & Flag.Torn) undoTornAttempt();
  // What the scope made can outlive it only inside the exception, and then keeps its contents.
  const carries = thrown !== undefined && Object(thrown[0]) === thrown[0];
  const journaled = (tx.flags & Flag.Journaled) !== 0;
  try {
    if (journaled) undoJournal(scope.journal, carries ? bornSince(scope.births) : undefined);
  } finally {
    if (tx.flags & Flag.UsedBuffers) rollBackBuffers(scope.bufferStores);
    if (rawRuns.length > scope.rawRuns) rawRuns.length = scope.rawRuns;
    engine.rollback(scope.stores, carries ? allocatedSince(scope.allocations) : undefined);
  }
  if (thrown === undefined) dropOutput(scope.output);
  if (tx.flags & Flag.HasHandlers) abortedSince(scope.handlers, cause);
}

export type ReadMarks = Pick<Scope, "reads" | "bufferReads" | "probes" | "sharedReads">;

export const readMarks = (): ReadMarks => ({
  reads: reads.length,
  bufferReads: bufferReads.length,
  probes: probeMark(),
  sharedReads: sharedReads.length,
});

/** What was read since a mark can no longer conflict, or wake the transaction. */
export function forgetReads(scope: ReadMarks): void {
  reads.length = scope.reads;
  bufferReads.length = scope.bufferReads;
  if (!(tx.flags & Flag.Async)) return;
  forgetProbes(scope.probes);
  if (sharedReads.length > scope.sharedReads) sharedReads.length = scope.sharedReads;
}
