// The loop of an async transaction, for bodies that the compiler cannot put it around.
import { expected, type Failure, type Frame, resume, suspend } from "../async/frames.js";
import { current } from "../async/level.js";
import { AsyncTransaction } from "../async/transaction.js";
import { callee } from "../calls/callee.js";
import { Cause, isRetrying, tx } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import type { Callable } from "../marks.js";
import { rerun } from "../transaction/rerun.js";
import type { Thrown } from "../transaction/scopes.js";

export interface Body {
  readonly name: string;
  readonly signal?: AbortSignal;
  call(): unknown;
  /** Called inside the scope when it retries. It may take that back, and then throws or gives the result. */
  onRetry?(): unknown;
}

export const calling =
  (fn: Callable, receiver: unknown, args: unknown[]): Body["call"] =>
  () =>
    Reflect.apply(callee(fn), receiver, args);

/** The frame of each body's function, where that is compiled, and so can commit without another await. */
const bodies = new WeakMap<AsyncTransaction, Frame>();

export async function transactAsync(site: number, body: Body): Promise<unknown> {
  const transaction = new AsyncTransaction(site, body.name || "an unnamed function", undefined);
  const { frame } = transaction;
  if (body.signal !== undefined) transaction.cancelOn(body.signal);
  let hasEnded = false;

  // Once irrevocable, it cannot be swapped out while the promise of its function travels back here.
  const endEarly = (own: Frame, failure: Failure | undefined): void => {
    if (transaction.parent !== undefined || transaction.level?.branches !== 0) return;
    hasEnded = true;
    // If it has never awaited, it began inside the level that is about to close.
    own.base = undefined;
    const thrown: Thrown = failure && [failure.error];
    if (transaction.close(thrown, own)) return;
    transaction.giveUp(() => rerun(thrown));
    // Nothing conflicts under the lock. But its function has returned, and must never pass for having committed.
    throw new AtomicError("CONTENDED", `The async transaction ${body.name} was rolled back as it ended. Run it again.`);
  };
  const onCarry = (own: Frame): void => {
    if (own.level !== transaction.level) return;
    bodies.set(transaction, own);
    own.onExit = (failure) => endEarly(own, failure);
  };

  for (;;) {
    for (let wait; (wait = transaction.prepare());) await wait;
    let thrown: Thrown;
    let result: unknown;
    try {
      transaction.attempt();
      expected.onCarry = onCarry;
      try {
        result = body.call();
      } finally {
        expected.onCarry = undefined;
      }
      result = resume(frame, await suspend(frame, result));
    } catch (error) {
      thrown = [error];
    }
    if (hasEnded) {
      if (thrown !== undefined) throw thrown[0];
      return result;
    }
    const { level } = transaction;
    if (isRetrying() && level !== undefined && level === current && body.onRetry !== undefined) {
      if (level.fate === Cause.Retry) level.fate = undefined;
      try {
        [result, thrown] = [body.onRetry(), undefined];
      } catch (error) {
        thrown = [error];
      }
    }
    if (transaction.close(thrown)) return result;
  }
}

/** Whether the outermost transaction can end without another await, as far as can be told. */
export function requireLastStretch(): void {
  if (tx.asyncDepth === 0) return;
  const outermost = current?.top.owner as AsyncTransaction;
  if (outermost.frame.isRunning || bodies.get(outermost)?.isRunning) return;
  throw new AtomicError(
    "IRREVOCABLE",
    "irrevocable() was called in a function that the transaction is still awaiting. Call it in the transaction's own " +
      "body, after its last await, or use onCommit().",
  );
}
