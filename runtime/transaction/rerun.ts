// What happens between a rollback, once the scope's variables are restored too, and whatever comes next.
import { Cause, Clock, Flag, RESTART, restart, tx } from "../descriptor.js";
import { tracing } from "../tracing.js";
import { runApart } from "./certainty.js";
import { contention, escalate, expectToWait, resetContention } from "./contention.js";
import { ending, Next } from "./endings.js";
import { areAnyDue, runAll, takeDue, type Work } from "./handlers.js";
import { observed } from "./observer.js";
import type { Thrown } from "./scopes.js";
import { makeRoom } from "./upkeep.js";
import { awaitChange, deadlock } from "./waiting.js";

/** Returns if the scope should run again, and otherwise throws what goes further out. */
export function rerun(thrown: Thrown): void {
  if (ending.next === Next.Unwind) throw RESTART;
  if (ending.next === Next.Throw) return propagate(ending.veto ?? thrown);
  if (tracing.by === undefined) prepareScope();
  else tracing.by.reruns(prepareScope);
}

function prepareScope(): void {
  if (tx.depth === 0) return observed.by === undefined ? prepareAttempt() : observed.by.reruns(prepareAttempt);
  if (areAnyDue()) runApart(takeDue);
}

function propagate(thrown: Thrown): never {
  ending.veto = undefined;
  if (areAnyDue()) {
    if (tx.depth === 0) runAll(takeDue(), true);
    else runApart(takeDue, true);
  }
  throw thrown?.[0];
}

/** For work between two attempts, which may run transactions of its own. If it throws, the transaction is over. */
function aside(work: Work): void {
  const saved = { ...contention };
  resetContention();
  work();
  Object.assign(contention, saved);
  // Those transactions may have left the fast path open, which would ignore the stage and never reset it.
  tx.snapshot = Clock.Never;
}

function prepareAttempt(): void {
  const { cause, site } = tx;
  const { watch, chore } = ending;
  ending.watch = ending.chore = undefined;
  if (areAnyDue()) aside(() => runAll(takeDue()));
  if (chore !== undefined) return aside(chore);
  if (cause === Cause.NeedsRoom || cause === Cause.StillNeedsRoom) return makeRoom(cause);
  if (cause !== Cause.Retry) return escalate(site, cause);

  expectToWait(site, watch !== undefined);
  try {
    if (watch?.isEmpty) throw deadlock();
    if (watch !== undefined) awaitChange(watch);
  } catch (error) {
    resetContention();
    throw error;
  }
}

/** For work that belongs outside any transaction. This one restarts after it, unless it no longer can. */
export function doOutside(work: Work): void {
  if (tx.flags & Flag.Irrevocable || tx.certain !== 0) return work();
  if (!(tx.flags & Flag.Doomed)) ending.chore = work;
  restart(Cause.Chore);
}
