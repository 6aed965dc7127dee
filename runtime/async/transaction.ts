// The loop that the compiler puts around an async transaction, nested or not:
//
//   for (const t = open(site, place, frame); ; ) {
//     for (let wait; (wait = t.prepare()); ) await wait;
//     let thrown;
//     try { t.attempt(); body; break; }
//     catch (error) { thrown = [error]; }
//     finally { if (!t.close(thrown)) continue; }
//   }
import { active, Cause, doom, Flag, isRetrying, reprieve, RESTART, tx } from "../descriptor.js";
import { selected } from "../engines/selection.js";
import { serial } from "../engines/serial.js";
import { AtomicError } from "../errors.js";
import { type Location, writtenSince } from "../footprint/index.js";
import { tracing } from "../tracing.js";
import { end } from "../transaction/attempt.js";
import { runApart } from "../transaction/certainty.js";
import { resetContention, type Timeout } from "../transaction/contention.js";
import { engine } from "../transaction/current.js";
import { ending, Next } from "../transaction/endings.js";
import { type AbortCause, areAnyDue, runAll, takeDue } from "../transaction/handlers.js";
import { doomed, rethrowRestart } from "../transaction/progress.js";
import { rerun } from "../transaction/rerun.js";
import { rollBack, type Thrown } from "../transaction/scopes.js";
import { serialize } from "../transaction/serializing.js";
import { makeRoom } from "../transaction/upkeep.js";
import { deadlock } from "../transaction/waiting.js";
import { absorbRestart, Frame, leave, reenter, requireBranching, waitFor } from "./frames.js";
import { contestedAmong, isAnyContested } from "./contests.js";
import { current, Level, type Owner, State } from "./level.js";
import { Loser } from "./loser.js";
import { sharedWrittenIn } from "./shared-footprint.js";
import { addSleeper, removeSleeper, type Sleeper } from "./sleepers.js";
import { Turns } from "./turns.js";

/** Synchronous writers cannot be made to wait, so they could keep it from ever committing. */
const MOST_CONFLICTS = 100;
/** Each await leaves and enters every level, so the time that nesting takes grows with the square of its depth. */
const DEEPEST = 512;
/** One that keeps being woken before it can sleep would otherwise never let the event loop turn. */
const MOST_SLEEPS_MISSED = 8;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const NOTHING: readonly Location[] = [];
const outermostTurns = new Turns();

const tooDeep = (place: string): AtomicError =>
  new AtomicError(
    "LIMIT",
    `The async transaction at ${place} is nested in ${DEEPEST} others. Look for runaway recursion, or keep the ` +
      "transaction outside the recursive function.",
  );

export class AsyncTransaction implements Owner {
  readonly parent = active() ? current : undefined;
  readonly frame: Frame;
  waitingSince = 0;
  /** The attempt that is under way. */
  level: Level | undefined;

  readonly #ownsFrame: boolean;
  #loser: Loser | undefined;
  /** The attempt that has just failed, and what it threw. */
  #failed: { level: Level; thrown: Thrown } | undefined;
  /** An error that is to end it, from outside. */
  #verdict: Thrown;
  #sleepsMissed = 0;
  #stopWaiting: (() => void) | undefined;
  #stopListening: (() => void) | undefined;

  constructor(
    readonly site: number,
    readonly place: string,
    frame: Frame | undefined,
  ) {
    tracing.by?.starts(this);
    if (active()) requireBranching("began an async transaction", place);
    if (this.parent !== undefined && this.parent.depth >= DEEPEST) throw tooDeep(place);
    this.#ownsFrame = frame === undefined;
    this.frame = frame ?? new Frame(this.parent);
    if (this.frame.loops === undefined) this.frame.loops = [this];
    else this.frame.loops.push(this);
    if (this.parent !== undefined) (this.parent.children ??= new Set()).add(this);
  }

  get #turns(): Turns {
    return this.parent?.turns ?? outermostTurns;
  }

  get serialStretch(): number | undefined {
    return this.#loser?.serialStretch;
  }

  get lockedStretch(): number | undefined {
    return this.#loser?.lockedStretch;
  }

  interrupt(): void {
    this.frame.interrupt();
  }

  cancelOn(signal: AbortSignal): void {
    const cancel = (): void => {
      // Aborted from within, by code that nothing can take back.
      if (tx.flags & Flag.Irrevocable && current?.top === this.level?.top) return;
      this.#verdict = [signal.reason];
      if (this.level === undefined) this.interrupt();
      else this.level.condemn({ error: signal.reason });
    };
    if (signal.aborted) return cancel();
    signal.addEventListener("abort", cancel);
    this.#stopListening = () => signal.removeEventListener("abort", cancel);
  }

  abandon(cause: AbortCause): void {
    this.level?.abandon(cause);
    this.level = undefined;
    this.#release();
  }

  #release(written = NOTHING): void {
    this.#stopWaiting?.();
    this.#stopWaiting = undefined;
    this.#stopListening?.();
    this.parent?.children?.delete(this);
    this.#loser?.release(written);
  }

  /** The loop is over, however it ends. */
  #finish(written?: readonly Location[]): void {
    this.#release(written);
    this.frame.loops?.pop();
    if (this.#ownsFrame) leave(this.frame);
  }

  /** Gives something to await before it is asked again, or nothing when the next attempt can begin. */
  prepare(): unknown {
    try {
      reenter(this.frame);
      const wait = this.#nextWait();
      return wait && waitFor(this.frame, wait);
    } catch (error) {
      const outcome = error === RESTART && this.#ownsFrame ? absorbRestart() : undefined;
      this.#finish();
      if (outcome !== undefined) return outcome;
      throw error;
    }
  }

  #nextWait(): Promise<unknown> | undefined {
    // Code that runs unchecked has started it, and it is no part of that transaction.
    if (this.parent === undefined && tx.depth !== 0) return Promise.resolve();
    const failed = this.#failed;
    this.#failed = undefined;
    const sleep = failed && this.#afterFailure(failed.level, failed.thrown);
    if (sleep !== undefined) return sleep;
    this.#stopWaiting?.();
    this.#stopWaiting = undefined;
    if (this.#verdict !== undefined) throw this.#verdict[0];
    return this.#loser?.wait();
  }

  #afterFailure(level: Level, thrown: Thrown): Promise<unknown> | undefined {
    const { cause } = tx;
    const { watch, chore } = ending;
    if (this.parent !== undefined || ending.next !== Next.Rerun) {
      rerun(thrown);
    } else {
      ending.watch = ending.chore = undefined;
      resetContention();
      runAll(takeDue());
      chore?.();
      if (cause === Cause.NeedsRoom || cause === Cause.StillNeedsRoom) return void makeRoom(cause);
      // Even if it has nothing to sleep on, or one that only ever retries under the lock would never time out.
      if (cause === Cause.Retry) this.waitingSince ||= performance.now();
      if (cause === Cause.Retry && watch !== undefined && this.#verdict === undefined) {
        return this.#sleep({ footprint: level.footprint, watch: watch.isEmpty ? undefined : watch }, level);
      }
    }
    (this.#loser ??= new Loser(this.#turns)).lose(level, cause);
    if (this.#loser.losses >= MOST_CONFLICTS) this.#verdict ??= [this.#contended()];
    return undefined;
  }

  #contended(): AtomicError {
    return new AtomicError(
      "CONTENDED",
      `The async transaction at ${this.place} gave up after ${MOST_CONFLICTS} attempts, because synchronous code or ` +
        "another thread kept changing what it had read. Read that data after the last await, or with untracked().",
    );
  }

  #sleep(read: Omit<Sleeper, "wake">, { timeout, handles }: Level): Promise<unknown> {
    if (read.footprint.isEmpty && read.watch === undefined) throw deadlock();
    this.#loser?.release([]);
    this.#loser = undefined;
    return new Promise<void>((wake) => {
      const sleeper = { ...read, handles, wake };
      const timer = timeout && this.#timer(timeout, wake);
      this.#stopWaiting = () => {
        removeSleeper(sleeper);
        read.footprint.discard();
        timer?.stop();
      };
      if (addSleeper(sleeper)) this.#sleepsMissed = 0;
      else if (++this.#sleepsMissed % MOST_SLEEPS_MISSED !== 0) wake();
      else {
        removeSleeper(sleeper);
        setTimeout(wake);
      }
    });
  }

  #timer({ ms, isOutermost, error }: Timeout, wake: () => void): { stop(): void } | undefined {
    if (ms === Infinity) return undefined;
    let timer: ReturnType<typeof setTimeout>;
    // A timer can fire a little early.
    const check = (): void => {
      const left = this.waitingSince + ms - performance.now();
      if (left > 0) return void (timer = setTimeout(check, Math.min(left, LONGEST_TIMER_MS)));
      if (isOutermost) this.#verdict ??= [error()];
      wake();
    };
    check();
    return { stop: () => clearTimeout(timer) };
  }

  attempt(): void {
    (this.frame.level = this.level = new Level(this)).enter();
    rethrowRestart();
  }

  /** Dooms the attempt if it is another's turn at something that it wrote. Returns its writes, if anyone has a claim. */
  #checkTurn(level: Level): readonly Location[] {
    const mustLook = this.parent === undefined && isAnyContested();
    if (this.#turns.isEmpty && !mustLook) return NOTHING;
    const written = [...writtenSince(level.scope.journal), ...sharedWrittenIn(level.scope)];
    level.conflicts = this.#turns.blocking(this.#loser?.claimant, written);
    if (mustLook && level.conflicts.length === 0) level.conflicts = contestedAmong(written);
    // One that holds the lock may be ending inside its own function, from where it cannot run again.
    if (level.conflicts.length > 0 && engine !== serial) doom(Cause.Conflict);
    return written;
  }

  /** Whatever of the attempt must be settled while its scope is open. Returns the exception that it ends with. */
  #settle(level: Level, thrown: Thrown): Thrown {
    const { fate, scope } = level;
    if (typeof fate === "object") {
      this.#verdict ??= [fate.error];
      reprieve();
      rollBack(scope, "exception");
      return [fate.error];
    }
    if (fate !== undefined && !doomed()) doom(fate);
    if (isRetrying() && this.parent === undefined) {
      reprieve();
      level.footprint.swapOut(scope.journal, scope.probes);
      this.#stopWaiting = () => level.footprint.discard();
      doom(Cause.Retry);
    }
    return thrown;
  }

  /** Returns true if it committed. */
  close(thrown: Thrown, frame = this.frame): boolean {
    const level = this.level;
    frame.level = this.frame.level = this.parent;
    this.level = undefined;
    // A transaction around it is over, and never entered this one.
    if (level === undefined || level !== current) {
      level?.abandon("conflict");
      ending.next = Next.Unwind;
      this.#failed = { level: level ?? new Level(this), thrown };
      return false;
    }

    let written = NOTHING;
    try {
      thrown = this.#settle(level, thrown);
      if (thrown === undefined && !doomed()) written = this.#checkTurn(level);
      if (thrown === undefined && this.parent === undefined && selected.fallback === serial) serialize();
    } catch (error) {
      thrown = [error];
    }
    level.abandonChildren(isRetrying() ? "retry" : doomed() ? "conflict" : "exception");
    level.exit();
    level.scope.reruns = 0;
    // Its commit handlers run inside `end`, and may throw.
    level.state = State.Committed;
    let hasCommitted = true;
    try {
      hasCommitted = end(level.depth, thrown);
      if (hasCommitted && areAnyDue()) this.#runOrphansHandlers();
    } finally {
      if (hasCommitted) this.#finish(written);
    }
    if (hasCommitted) return true;
    level.state = State.RolledBack;
    this.#failed = { level, thrown };
    return false;
  }

  /** After a failed attempt that nothing will follow. */
  giveUp(propagate: () => void): void {
    this.#finish();
    propagate();
  }

  #runOrphansHandlers(): void {
    if (this.parent === undefined) runAll(takeDue());
    else runApart(takeDue);
    rethrowRestart();
  }
}

/** `frame` is that of the code around it, if that may itself be part of an async transaction. */
export const open = (site: number, place: string, frame?: Frame): AsyncTransaction =>
  new AsyncTransaction(site, place, frame);
