// The ways in which a scope can end, but for the shortest.
import { OVERFLOW_MESSAGE } from "../contract/abi.js";
import { Cause, Clock, doom, Flag, INTERNAL_SITE, reprieve, tx } from "../descriptor.js";
import { bufferReads, forgetBuffers } from "../engines/buffer-logs.js";
import type { SoftwareEngine } from "../engines/engine.js";
import { reads } from "../engines/redo.js";
import { forgetAllocations } from "../memory/allocator.js";
import { settleHandles, wereHandlesMissed } from "../memory/handle-table.js";
import { words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { count } from "../memory/slots.js";
import { tracing } from "../tracing.js";
import { forgetBirths } from "./births.js";
import { becomeIrrevocable, runBeforeCommit, withCertainty } from "./certainty.js";
import { resetContention } from "./contention.js";
import { engine, isSoftware } from "./current.js";
import { type AbortCause, committedSince, hasBeforeCommit, runAll } from "./handlers.js";
import { commitJournal, ordinaryCommits } from "./journal.js";
import { observed } from "./observer.js";
import { flushOutput } from "./output.js";
import { closeScope, forgetReads, rollBack, type Scope, scopes, type Thrown } from "./scopes.js";
import { scheduleUpkeep } from "./upkeep.js";
import { Watch } from "./watch.js";

/** After this many conflicts in a row, a nested scope takes its parent with it, which can then run serially. */
const MOST_PARTIAL_RERUNS = 8;

export const enum Next {
  /** The exception goes further out. */
  Throw,
  /** This scope runs again. */
  Rerun,
  /** An outer one does. */
  Unwind,
}

/** What `end` leaves for `rerun`. */
export const ending = {
  next: Next.Throw as Next,
  /** What to throw in place of the body's outcome, such as the exception of a handler that stopped the commit. */
  veto: undefined as Thrown,
  /** After `retry`, what to wait on, if that is known. */
  watch: undefined as Watch | undefined,
  chore: undefined as (() => void) | undefined,
};

export function endSlowly(depth: number, thrown: Thrown): boolean {
  if (isHalfDone()) return endHalfDone(depth);
  // A stack overflow kept an inner scope from closing, so its writes are mixed with this one's.
  if (depth !== tx.depth && thrown === undefined) return overflowed(depth);
  if (depth > 1) return endNested(depth, thrown);
  observed.by?.ends();
  if (tx.flags & Flag.Doomed) return abandon();
  // An exception gets out only if the state that caused it was real.
  if (thrown !== undefined) return engine.validate() ? fail(thrown) : abandon();
  return tx.flags & Flag.HasHandlers ? commitWithHandlers() : commit();
}

function commit(): boolean {
  if (tx.flags & Flag.MadeHandles && wereHandlesMissed()) return abandon();
  if (!engine.commit()) return abandon();
  tracing.by?.commits(engine.commits);
  if (tx.flags & Flag.Journaled) commitJournal();
  const { flags } = tx;
  finish(engine.commits);
  if (flags & Flag.Journaled) ordinaryCommits.listener?.();
  resetContention();
  if (flags & Flag.HasHandlers) runAll([flushOutput, ...committedSince(0)]);
  else if (flags & Flag.HasOutput) flushOutput();
  return true;
}

function commitWithHandlers(): boolean {
  try {
    if (hasBeforeCommit()) {
      becomeIrrevocable();
      withCertainty(() => runBeforeCommit(scopes[1]));
    }
  } catch (error) {
    if (tx.flags & Flag.Doomed) return isHalfDone() ? endHalfDone(1) : abandon();
    fail([error]);
    return veto([error]);
  }
  return commit();
}

/** Otherwise a conflict in the scope would be found only at the commit, when it is too late to rerun it alone. */
function checkReads(software: SoftwareEngine, scope: Scope): void {
  const readNoBuffer = bufferReads.length === scope.bufferReads;
  if (words[Word.Clock] === software.snapshot() || (readNoBuffer && reads.length === scope.reads)) return;
  const seemsCurrent = readNoBuffer && software.seemsCurrent(scope.reads);
  if (!seemsCurrent && !software.validate()) doom(Cause.Conflict);
}

/** Whether all that the enclosing scopes have read is still current. */
function isConfined(scope: Scope): boolean {
  if (tx.cause !== Cause.Conflict || !isSoftware(engine) || ++scope.reruns > MOST_PARTIAL_RERUNS) return false;
  forgetReads(scope);
  reprieve();
  if (engine.validate()) return true;
  doom(Cause.Conflict);
  return false;
}

function endNested(depth: number, thrown: Thrown): boolean {
  const scope = scopes[depth];
  if (!(tx.flags & Flag.Doomed) && isSoftware(engine)) checkReads(engine, scope);
  const isDoomed = (tx.flags & Flag.Doomed) !== 0;
  if (isDoomed) tracing.by?.loses(depth, engine);
  if (isDoomed && isConfined(scope)) {
    rollBack(scope, "conflict");
    tracing.by?.abandoned(depth, Cause.Conflict);
    count(Counter.Conflicts, 1);
    ending.next = Next.Rerun;
  } else {
    if (thrown !== undefined && !isDoomed) rollBack(scope, "exception", thrown);
    if (!isDoomed) tracing.by?.returns(depth, thrown !== undefined);
    scope.reruns = 0;
    ending.next = isDoomed ? Next.Unwind : Next.Throw;
  }
  closeScope(depth);
  return thrown === undefined && !isDoomed;
}

/** After a rollback, which may have found that the attempt has to run again after all. */
function veto(thrown: Thrown): false {
  if (ending.next === Next.Throw) ending.veto = thrown;
  return false;
}

const isHalfDone = (): boolean => (tx.flags & Flag.Doomed) !== 0 && tx.cause === Cause.HalfDone;

function endHalfDone(depth: number): false {
  const thrown = [new RangeError(OVERFLOW_MESSAGE)] as const;
  reprieve();
  endSlowly(depth, thrown);
  return veto(thrown);
}

function overflowed(depth: number): never {
  const error = new RangeError(OVERFLOW_MESSAGE);
  tx.depth = depth;
  endSlowly(depth, [error]);
  if (depth === 1) resetContention();
  throw error;
}

export function abort(counter = Counter.Conflicts): void {
  engine.abort();
  tx.snapshot = Clock.Never;
  finish(counter);
}

function fail(thrown: Thrown): false {
  rollBack(scopes[1], "exception", thrown);
  // The rollback has only now written the contents of the objects that the exception carries.
  if (tx.flags & Flag.MadeHandles && wereHandlesMissed()) return abandon();
  abort(Counter.Exceptions);
  tracing.by?.returns(1, true);
  resetContention();
  // Printing may run transactions of its own.
  flushOutput();
  ending.next = Next.Throw;
  return false;
}

function describeCause(cause: Cause): AbortCause {
  if (cause === Cause.Conflict) return "conflict";
  if (cause === Cause.Retry) return "retry";
  return cause === Cause.Capacity || cause === Cause.NeedsRoom || cause === Cause.StillNeedsRoom
    ? "capacity"
    : "unsupported";
}

export function abandon(): false {
  if (!(tx.flags & Flag.Doomed)) doom(Cause.Conflict);
  const { cause } = tx;
  tracing.by?.loses(1, engine);
  rollBack(scopes[1], describeCause(cause));
  if (cause === Cause.Retry) ending.watch = engine.listReads() ? new Watch() : undefined;
  abort(
    cause === Cause.Retry ? Counter.Retries : cause === Cause.Capacity ? Counter.CapacityAborts : Counter.Conflicts,
  );
  tracing.by?.abandoned(1, cause);
  ending.next = Next.Rerun;
  return false;
}

function finish(counter: Counter): void {
  if (tx.flags & Flag.Journaled) forgetBirths();
  if (tx.flags & Flag.Allocated) forgetAllocations();
  if (tx.flags & Flag.UsedBuffers) forgetBuffers();
  if (tx.flags & Flag.MadeHandles) settleHandles();
  if (tx.flags & Flag.NeedsUpkeep) scheduleUpkeep();
  if (tx.flags & Flag.Async) forgetReads(scopes[1]);
  if (tx.site !== INTERNAL_SITE) count(counter, 1);
  tx.depth = tx.flags = 0;
  tx.touched = false;
}
