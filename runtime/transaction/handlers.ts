// The handlers that the transaction has registered, in order. A nested commit leaves them to its parent.
import { Flag, RESTART, tx } from "../descriptor.js";
import { warn } from "../host.js";

export const enum Moment {
  BeforeCommit,
  Commit,
  Abort,
}

export type AbortCause = "conflict" | "capacity" | "retry" | "exception" | (string & {});
export type Handler = (cause: AbortCause) => void;
export type Work = () => void;

export type Registered = readonly [Moment, Handler];

const handlers: Registered[] = [];
const NONE: readonly Registered[] = [];
/** The abort handlers of scopes that have been rolled back. They run once the scopes' variables are restored too. */
const due: Work[] = [];

export function register(moment: Moment, handler: Handler): void {
  handlers.push([moment, handler]);
  tx.flags |= Flag.HasHandlers;
}

export const handlerMark = (): number => handlers.length;

/** Running one may register another. */
export function runBeforeCommitSince(mark: number): void {
  for (let i = mark; i < handlers.length; i++) if (handlers[i][0] === Moment.BeforeCommit) (handlers[i][1] as Work)();
}

export const hasBeforeCommit = (): boolean => handlers.some(([moment]) => moment === Moment.BeforeCommit);

/** The scope that began at a mark has committed for good. Returns what is to run now. */
export const committedSince = (mark: number): Work[] =>
  handlers.splice(mark).flatMap(([moment, handler]) => (moment === Moment.Commit ? (handler as Work) : []));

export const takeHandlers = (mark: number): readonly Registered[] =>
  handlers.length > mark ? handlers.splice(mark) : NONE;

export function restoreHandlers(taken: readonly Registered[]): void {
  for (const [moment, handler] of taken) register(moment, handler);
}

export function abortAll(taken: readonly Registered[], cause: AbortCause): void {
  for (const [moment, handler] of taken.toReversed()) if (moment === Moment.Abort) due.push(() => handler(cause));
}

export function abortedSince(mark: number, cause: AbortCause): void {
  abortAll(takeHandlers(mark), cause);
}

export const areAnyDue = (): boolean => due.length !== 0;
export const takeDue = (): Work[] => due.splice(0);

/** Runs them all, and throws the first error unless another is already on its way. The rest become warnings. */
export function runAll(works: readonly Work[], isThrowing = false): void {
  const errors: unknown[] = [];
  for (const work of works) {
    try {
      work();
    } catch (error) {
      if (error !== RESTART) errors.push(error);
    }
  }
  for (const error of errors.slice(isThrowing ? 0 : 1))
    warn("A transaction's handler threw, after another error", error);
  if (errors.length > 0 && !isThrowing) throw errors[0];
}
