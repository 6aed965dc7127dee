// Handlers that have to run exactly once while a transaction is open. They run under the lock, so nothing cuts them short.
import { Flag, tx } from "../descriptor.js";
import { keepStores } from "../engines/serial.js";
import { disownAllocations } from "../memory/allocator.js";
import { confirmHandles } from "../memory/handle-table.js";
import { disownSince } from "./births.js";
import { committedSince, runAll, runBeforeCommitSince, type Work } from "./handlers.js";
import { forgetJournal, narrowJournal, ordinaryCommits } from "./journal.js";
import { flushOutput } from "./output.js";
import { disownProbedBirths } from "./probes.js";
import { rethrowRestart } from "./progress.js";
import { closeScope, forgetReads, openScope, type Scope, scopes } from "./scopes.js";
import { serialize, unserialize } from "./serializing.js";

/** The open branches of `orElse` that can be abandoned. Those around something that must not run again cannot. */
export const branches = { open: 0 };

/** Runs some work serially, and then goes back to the engine that the attempt was on. */
export function withCertainty<R>(work: () => R): R {
  const origin = serialize();
  const { open } = branches;
  // A full heap must not restart it either.
  const lastChance = Flag.LastChance & ~tx.flags;
  tx.flags |= lastChance;
  branches.open = 0;
  tx.certain++;
  try {
    return work();
  } finally {
    tx.certain--;
    branches.open = open;
    tx.flags &= ~lastChance;
    unserialize(origin);
  }
}

/** Only with certainty. The first to throw stops the commit, and so the others. */
export function runBeforeCommit(scope: Scope): void {
  runBeforeCommitSince(scope.handlers);
  rethrowRestart();
}

/** Only with certainty. Commits a nested scope for good, and returns its commit handlers. */
export function publish(scope: Scope): Work[] {
  keepStores(scope);
  forgetReads(scope);
  forgetJournal(scope.journal);
  ordinaryCommits.listener?.();
  // Whatever the transaction has made may have been given away.
  disownAllocations();
  confirmHandles();
  disownSince(0);
  disownProbedBirths();
  if (tx.flags & Flag.HasOutput) flushOutput(scope.output);
  return committedSince(scope.handlers);
}

/** Runs handlers as if no transaction were open: unchecked, and with all that they do committed at once. */
export function runApart(take: () => Work[], isThrowing = false): void {
  withCertainty(() => {
    const { uncheckedDepth } = tx;
    narrowJournal();
    for (let works = take(); works.length > 0;) {
      const depth = (tx.uncheckedDepth = openScope());
      try {
        runAll(works, isThrowing);
      } finally {
        tx.uncheckedDepth = uncheckedDepth;
        works = tx.flags & Flag.Doomed ? [] : publish(scopes[depth]);
        closeScope(depth);
      }
    }
  });
  rethrowRestart();
}

/** From here on the attempt either commits or throws. A full heap is one more exception, since it cannot be collected. */
export function becomeIrrevocable(): void {
  serialize();
  tx.flags |= Flag.Irrevocable | Flag.LastChance;
}
