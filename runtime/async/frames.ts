// How a transaction is carried across `await`. A compiled async function has a frame, and each of its awaits is
//
//   resume(frame, await suspend(frame, value))
//
// A frame leaves just the levels that it entered. So a helper that reaches its first await hands its caller the
// transaction still open, and one that a microtask resumed hands the event loop none.
import { callee } from "../calls/checks.js";
import { active, RESTART, tx } from "../descriptor.js";
import { serial } from "../engines/serial.js";
import { type Callable, mark } from "../marks.js";
import { refuse } from "../ordinary/refusal.js";
import { engine } from "../transaction/current.js";
import { takeHandlers } from "../transaction/handlers.js";
import { doomed, rethrowRestart } from "../transaction/progress.js";
import { rollBack, scopes } from "../transaction/scopes.js";
import { beginDoomedStretch, current, endStretch, type Level, refuseAwait, State } from "./level.js";
import { noteAwaited, silence } from "./rejections.js";

/** What a frame is resumed with in place of a rejection, which would run its cleanup outside the transaction. */
export class Failure {
  constructor(readonly error: unknown) {}
}

const INTERRUPTED = new Failure(RESTART);

export class Frame {
  /** The level that was current when it last began to run. */
  base = current;
  isRunning = true;
  /** Its transaction is over, and it runs in a doomed scope of its own only to unwind. */
  isGhost = false;
  /** A generator that has yielded goes on wherever it is next advanced. */
  hasYielded = false;
  /** The level that counts it as a branch. */
  home: Level | undefined;
  /** The transactions whose retry loops it is in, outermost first. */
  loops: object[] | undefined;
  /** Called as it ends, while it still has the transaction open. */
  onExit: ((failure: Failure | undefined) => void) | undefined;
  wake: ((outcome: unknown) => void) | undefined;

  constructor(public level: Level | undefined) {}

  interrupt(): void {
    this.wake?.(INTERRUPTED);
  }
}

/** Gives a promise that never settles, in place of a restart. Each is new, so that what waits on it can be collected. */
export function absorbRestart(): Promise<never> {
  // The caller runs on, and might open a scope that takes the doom for its own and lifts it.
  if (current !== undefined && doomed()) current.fate ??= tx.cause;
  return new Promise(() => {});
}

/** Whether something async that starts now can be a branch of the innermost open transaction. */
export const canBranch = (): boolean => tx.asyncDepth === tx.depth && tx.certain === 0;

export function requireBranching(what: string, place: string | undefined): void {
  if (canBranch()) return;
  refuse(
    `${what}, which would go on after the transaction had ended`,
    place,
    "Make the transaction async and await the result in it, or start the work with onCommit(fn).",
  );
}

/** Is given the frame of the next async function to be called. */
export const expected = { onCarry: undefined as ((frame: Frame) => void) | undefined };

/** Opens an async function. Outside a transaction, it has no frame. */
export function carry(place: string): Frame | undefined {
  if (!active()) return undefined;
  requireBranching("called an async function", place);
  const frame = new Frame(current);
  (frame.home = current as Level).branches++;
  const { onCarry } = expected;
  expected.onCarry = undefined;
  onCarry?.(frame);
  return frame;
}

/** Returns false if the frame has no business in that level any more. A doomed level is entered only by its own loop. */
function enter(frame: Frame, level: Level | undefined): boolean {
  if (level === undefined || level === current) return true;
  if (!enter(frame, level.parent)) return false;
  if (doomed()) return true;
  const isOwn = frame.loops?.includes(level.owner) ?? false;
  if (level.state !== State.Open || (level.fate !== undefined && !isOwn)) return false;
  level.enter();
  return isOwn || !doomed();
}

/** Does nothing to a frame that is running. Throws a restart if the transaction cannot go on. */
export function reenter<T>(frame: Frame | undefined, value?: T): T | undefined {
  if (frame === undefined || frame.isRunning) return value;
  frame.isRunning = true;
  frame.base = current;
  // Only a generator is resumed by other code of a transaction.
  if (current !== undefined) frame.level = current;
  else if (frame.hasYielded) while (frame.level?.state === State.Committed) frame.level = frame.level.parent;

  if (!enter(frame, frame.level)) {
    while (current !== undefined) (current as Level).leave();
    frame.isGhost = true;
    beginDoomedStretch();
  }
  rethrowRestart();
  return value;
}

/** Before the frame stops running, for whatever reason. */
export function leave(frame: Frame): void {
  if (!frame.isRunning) return;
  frame.isRunning = false;
  if (frame.isGhost) {
    frame.isGhost = false;
    takeHandlers(0);
    rollBack(scopes[1], "conflict");
    return endStretch();
  }
  while (current !== frame.base) (current as Level).leave();
}

/** `new Promise(executor)`, but that a restart is thrown, and does not become a rejection. */
export function promiseFrom(executor: Callable, receiver?: unknown): Promise<unknown> {
  const promise = new Promise((resolve, reject) => {
    const settle = mark((value: unknown) => resolve(adopt(value)));
    executor.call(receiver, inert(settle), inert(mark(reject)));
  });
  if (doomed()) silence(promise);
  rethrowRestart();
  return promise;
}

/** Functions that change no data, and so can be called back without the transaction. */
const inertOnes = new WeakSet<object>();
const inert = <F extends object>(fn: F): F => (inertOnes.add(fn), fn);
export const isInert = (fn: object): boolean => inertOnes.has(fn);

export const isThenable = (value: unknown): boolean =>
  Object(value) === value && typeof (value as { then?: unknown }).then === "function";

/** A thenable's own `then` would otherwise be called by a microtask, outside the transaction. */
export function adopt(value: unknown): unknown {
  if (value instanceof Promise || Object(value) !== value || !active()) return value;
  const { then } = value as { then?: unknown };
  return typeof then === "function" ? promiseFrom(callee(then as Callable), value) : value;
}

/** Gives what to await in place of a value. */
export function suspend(frame: Frame | undefined, value: unknown): unknown {
  if (frame === undefined) return value;
  if (doomed() || (current !== undefined && engine === serial)) {
    silence(value);
    rethrowRestart();
    refuseAwait();
  }
  noteAwaited(value);
  return waitFor(frame, adopt(value));
}

/** Any other thenable has been adopted. */
export function waitFor(frame: Frame, value: unknown): unknown {
  frame.hasYielded = false;
  const outcome =
    value instanceof Promise
      ? new Promise((resolve) => {
          frame.wake = resolve;
          value.then(resolve, (error: unknown) => resolve(new Failure(error)));
        })
      : value;
  leave(frame);
  return outcome;
}

export function unwrap(outcome: unknown): unknown {
  if (outcome instanceof Failure) throw outcome.error;
  return outcome;
}

export function resume(frame: Frame | undefined, outcome: unknown): unknown {
  reenter(frame);
  return unwrap(outcome);
}

/** Around what an async generator yields or returns, which JavaScript awaits by itself. */
export function depart(frame: Frame | undefined, value?: unknown): unknown {
  if (frame === undefined) return value;
  const awaited = adopt(value);
  rethrowRestart();
  frame.hasYielded = true;
  leave(frame);
  return awaited;
}

/** An exception is leaving the function. A restart gets no further: its promise never settles, so nobody sees it. */
export function escape(frame: Frame | undefined, error: unknown): Promise<never> {
  if (frame === undefined) throw error;
  const isRestart = error === RESTART || (frame.isRunning && doomed());
  const never = isRestart ? absorbRestart() : undefined;
  exit(frame, new Failure(error));
  if (never !== undefined) return never;
  throw error;
}

export function exit(frame: Frame | undefined, failure?: Failure): void {
  if (frame === undefined) return;
  const { home, onExit } = frame;
  if (home !== undefined) home.branches--;
  frame.home = frame.onExit = undefined;
  try {
    if (frame.isRunning && !doomed() && engine === serial) onExit?.(failure);
  } finally {
    leave(frame);
  }
}

/** A callback that runs as a branch of the current transaction whenever it is called, or not at all if that is over. */
export function carried(fn: Callable): Callable {
  const level = current;
  return mark(function (this: unknown, ...args: unknown[]): unknown {
    if (tx.depth !== 0) return Reflect.apply(fn, this, args);
    const frame = new Frame(level);
    frame.isRunning = false;
    try {
      reenter(frame);
      return adopt(Reflect.apply(callee(fn), this, args));
    } catch (error) {
      return escape(frame, error);
    } finally {
      exit(frame);
    }
  });
}
