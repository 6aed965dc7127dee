// Waiting, choice, and the limit on waiting.
import { carry, escape, exit, resume, suspend } from "../async/frames.js";
import { callee } from "../calls/callee.js";
import { RuntimeSite } from "../contract/abi.js";
import { Cause, Flag, isRetrying, reprieve, RESTART, tx } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { isMarkedAsync, mark } from "../marks.js";
import { transact } from "../transaction/attempt.js";
import { branches, runApart } from "../transaction/certainty.js";
import { contention, waitedMs } from "../transaction/contention.js";
import { areAnyDue, takeDue } from "../transaction/handlers.js";
import { rethrowRestart } from "../transaction/progress.js";
import { rollBack, scopes } from "../transaction/scopes.js";
import { requireFunction, requireTransaction } from "./arguments.js";
import { calling, transactAsync } from "./async-wrappers.js";

/** Rolls back, and sleeps until something that the transaction read has changed. */
export function retry(): never {
  requireTransaction("retry");
  rethrowRestart();
  if ((tx.certain !== 0 || tx.flags & Flag.Irrevocable) && branches.open === 0) {
    throw new AtomicError(
      "IRREVOCABLE",
      `retry() was called ${tx.certain !== 0 ? "in a handler" : "after irrevocable()"}, where the transaction can no ` +
        "longer run again. Wait for the condition before that point.",
    );
  }
  // Not by `doom`, since the snapshot is still good.
  tx.flags |= Flag.Doomed;
  tx.cause = Cause.Retry;
  throw RESTART;
}

/** Takes back a `retry`, and undoes the innermost scope but for its reads. */
function giveUpScope(): void {
  reprieve();
  rollBack(scopes[tx.depth], "retry");
}

const RETRIED = Symbol("retried");

function tryBranch(branch: () => unknown): unknown {
  branches.open++;
  try {
    const result = callee(branch, "orElse")();
    if (!isRetrying()) return result;
  } catch (error) {
    if (!isRetrying()) throw error;
  } finally {
    branches.open = Math.max(0, branches.open - 1);
  }
  return giveUpBranch();
}

function choose(all: readonly (() => unknown)[]): unknown {
  for (let i = 0; i < all.length - 1; i++) {
    const result = transact(RuntimeSite.Choice, tryBranch, all[i], undefined, undefined);
    if (result !== RETRIED) return result;
    if (areAnyDue()) runApart(takeDue);
  }
  return callee(all[all.length - 1], "orElse")();
}

function giveUpBranch(): typeof RETRIED {
  giveUpScope();
  return RETRIED;
}

/** The same, written as the compiler would write an async function. */
async function chooseAsync(all: readonly (() => unknown)[]): Promise<unknown> {
  const frame = carry("orElse");
  try {
    for (const branch of all) {
      const outcome = transactAsync(RuntimeSite.Choice, {
        name: "orElse",
        call: calling(branch, undefined, []),
        onRetry: giveUpBranch,
      });
      const result = resume(frame, await suspend(frame, outcome));
      if (result !== RETRIED) return result;
    }
    return retry();
  } catch (error) {
    return await escape(frame, error);
  } finally {
    exit(frame);
  }
}

/** Runs the first branch that does not retry. If they all do, waits on what any of them read. */
export function orElse<T>(first: () => T, ...others: (() => T)[]): T {
  const all = [first, ...others];
  for (const branch of all) requireFunction(branch, "orElse");
  if (all.some(isMarkedAsync))
    return transactAsync(RuntimeSite.Choice, { name: "orElse", call: () => chooseAsync(all) }) as T;
  return transact(RuntimeSite.Choice, choose, all, undefined, undefined) as T;
}

/** Runs the body of the innermost scope, whose time counts from when the whole transaction first slept. */
export function withTimeout<R>(ms: number, name: string, body: () => R): R {
  try {
    const result = body();
    if (!isRetrying()) return result;
  } catch (error) {
    if (!isRetrying()) throw error;
  }
  return limitWait(ms, name);
}

/** For a scope that is retrying. Throws TIMEOUT in place of the retry if its time is up. */
export function limitWait(ms: number, name: string): never {
  const error = (): Error =>
    new AtomicError(
      "TIMEOUT",
      `The transaction${name ? ` ${name}` : ""} waited ${ms} ms in retry(), and its condition did not come true. ` +
        "Catch this error, or raise timeoutMs.",
    );
  if (waitedMs() >= ms) {
    giveUpScope();
    throw error();
  }
  if (ms <= (contention.timeout?.ms ?? Infinity)) contention.timeout = { ms, isOutermost: tx.depth === 1, error };
  throw RESTART;
}

mark(retry);
mark(orElse);
