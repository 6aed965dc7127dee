// One attempt of an async transaction. It runs in stretches, each an ordinary scope from one await to the next.
// Between them its writes are taken out of memory, so nothing else sees them and it holds nothing that others need.
import {
  Cause,
  Clock,
  doom,
  Flag,
  INTERNAL_SITE,
  isRetrying,
  reprieve,
  RESTART,
  restart,
  tx,
  Wary,
} from "../descriptor.js";
import type { Engine } from "../engines/engine.js";
import { norec } from "../engines/norec.js";
import { selected } from "../engines/selection.js";
import { serial } from "../engines/serial.js";
import { joinQueue, leaveQueue } from "../engines/tickets.js";
import { AtomicError } from "../errors.js";
import { Footprint, type Location } from "../footprint/index.js";
import { wereHandlesMissed } from "../memory/handle-table.js";
import { newSerial } from "../memory/slots.js";
import { tracing } from "../tracing.js";
import { beginSlowly } from "../transaction/attempt.js";
import { recover } from "../transaction/recovering.js";
import { contention, resetContention, type Timeout } from "../transaction/contention.js";
import { engine, isSoftware, useEngine } from "../transaction/current.js";
import { abort } from "../transaction/endings.js";
import { type AbortCause, abortAll, type Registered, restoreHandlers, takeHandlers } from "../transaction/handlers.js";
import { type Output, restoreOutput, takeOutput } from "../transaction/output.js";
import { closeScope, forgetReads, openScope, rollBack, type Scope, scopes } from "../transaction/scopes.js";
import { serialize } from "../transaction/serializing.js";
import { stretch } from "../transaction/shared-reads.js";
import { silenceUnlessAwaited } from "./rejections.js";
import { SharedFootprint, touchesShared } from "./shared-footprint.js";
import { Turns } from "./turns.js";

/** Why an attempt cannot go on: a cause for a restart, or an error that ends the transaction. */
export type Fate = Cause | { readonly error: unknown };

/** What all the attempts of a transaction have in common, as far as each needs to know. */
export interface Owner {
  readonly site: number;
  readonly parent: Level | undefined;
  /** When it first retried, or 0. */
  readonly waitingSince: number;
  /** The stretch that has to be serial, if any. */
  readonly serialStretch: number | undefined;
  /** One that is serial, and starts over if it turns out to await. */
  readonly lockedStretch: number | undefined;
  /** Resumes the code that has the retry loop, whatever it is waiting for. */
  interrupt(): void;
  /** Its parent's attempt is over. */
  abandon(cause: AbortCause): void;
}

export const enum State {
  Open,
  Committed,
  RolledBack,
}

const NONE: never[] = [];

/** The innermost attempt that is in memory. */
export let current: Level | undefined;

function setCurrent(level: Level | undefined): void {
  current = level;
  tx.asyncDepth = level?.depth ?? 0;
  tx.waryDepth = level === undefined ? tx.waryDepth & ~Wary.OfAwaits : tx.waryDepth | Wary.OfAwaits;
}

/** The one kind of engine that keeps its stores to itself without holding the lock. */
const software = (): Engine => (isSoftware(selected.fallback) ? selected.fallback : norec);

function openStretch(site: number): void {
  if (engine !== software()) {
    useEngine(software());
    engine.begin();
  }
  tx.snapshot = Clock.Never;
  tx.flags |= Flag.OffFastPath | Flag.Async;
  tx.site = site;
  tx.depth = 1;
}

/** A scope in which to unwind. It asks nothing of other threads, so it cannot fail to open. */
export function beginDoomedStretch(): void {
  recover();
  openStretch(INTERNAL_SITE);
  doom(Cause.Conflict);
}

export function endStretch(): void {
  tx.site = INTERNAL_SITE;
  abort();
  resetContention();
}

const cannotAwait = (): AtomicError =>
  new AtomicError(
    "IRREVOCABLE",
    "An async transaction cannot await once it holds the heap's lock, as it does after irrevocable() or an " +
      "operation on over 8 MB of a shared buffer. Do that after its last await, and put I/O that must be awaited after the commit.",
  );

/** For an await under the heap's lock. A stretch that only hoped to be the last starts over. */
export function refuseAwait(): never {
  const { stretches, owner } = (current as Level).top;
  if (stretches === owner.lockedStretch && !(tx.flags & Flag.Irrevocable)) restart(Cause.Conflict);
  throw cannotAwait();
}

/** With a ticket, or it would lose the race for the lock to the very threads that have been overtaking it. */
function serializeAheadOfOthers(): void {
  joinQueue(newSerial());
  try {
    serialize();
  } finally {
    leaveQueue();
  }
}

export class Level {
  readonly parent: Level | undefined;
  readonly depth: number;
  readonly top: Level;
  state = State.Open;
  fate: Fate | undefined;
  /** Where it lost, if that was to something in this thread's sight. */
  conflicts: readonly Location[] = NONE;
  readonly footprint = new Footprint();
  /** The nested transactions that have yet to end. */
  children: Set<Owner> | undefined;
  /** Async functions and callbacks that it has started, and that have yet to end. */
  branches = 0;
  /** How many it has begun while it could still commit. Counted by the outermost. */
  stretches = 0;

  #turns: Turns | undefined;
  #isSwappedOut = false;
  /** The doom of its scope is its own, and no reason for its parent to restart. */
  #isDoomedAlone = false;
  #shared: SharedFootprint | undefined;
  #handlers: readonly Registered[] = NONE;
  #output: readonly Output[] = NONE;

  // These are kept by the outermost.
  handles: Set<unknown> | undefined;
  timeout: Timeout | undefined;
  #lastingFlags = 0;
  /** The one that it cannot outlive, if any. */
  #epoch: number | undefined;

  constructor(readonly owner: Owner) {
    this.parent = owner.parent;
    this.depth = (this.parent?.depth ?? 0) + 1;
    this.top = this.parent?.top ?? this;
  }

  get scope(): Scope {
    return scopes[this.depth];
  }

  get turns(): Turns {
    return (this.#turns ??= new Turns());
  }

  /** Opens its scope, on top of its parent's. If it cannot go on, the scope is doomed. */
  enter(): void {
    tracing.by?.enters(this);
    if (this.parent === undefined) this.#beginStretch();
    else openScope();
    setCurrent(this);
    if (this.#isSwappedOut) {
      this.#isSwappedOut = false;
      restoreHandlers(this.#handlers);
      for (const output of this.#output) restoreOutput(output);
      if (this.fate === undefined || this.fate === Cause.Retry) this.#guarded(this.#swapIn);
    }
    if (this.fate === undefined) this.#countStretch();
    if (this.fate !== undefined) this.#doom(this.fate);
  }

  #countStretch(): void {
    const { serialStretch, lockedStretch } = this.owner;
    const isSerial = ++this.stretches === serialStretch || this.stretches === lockedStretch;
    if (isSerial && this.parent === undefined) this.#guarded(serializeAheadOfOthers);
  }

  #beginStretch(): void {
    try {
      beginSlowly(INTERNAL_SITE, software());
      if (engine === serial) serial.abort();
    } catch (error) {
      // The lock is stalled. No code of the transaction may catch that and go on outside it.
      this.fate = { error };
      recover();
    }
    openStretch(this.owner.site);
    tx.flags |= this.#lastingFlags;
    this.#lastingFlags = tx.flags & (Flag.Collected | Flag.LastChance);
    if ((this.#epoch ?? tx.epoch) !== tx.epoch) this.fate ??= Cause.Conflict;
    stretch.handles = this.handles;
    contention.waitingSince = this.owner.waitingSince;
    contention.timeout = this.timeout;
  }

  #swapIn(): void {
    const ordinary = this.footprint.changed();
    this.conflicts = this.#shared === undefined ? ordinary : [...ordinary, ...this.#shared.changed()];
    if (this.conflicts.length > 0) return void (this.fate = Cause.Conflict);
    this.#shared?.swapIn();
    this.#shared = undefined;
    this.footprint.swapIn();
  }

  #doom(fate: Fate): void {
    if (fate !== Cause.Retry) this.#discard();
    this.#isDoomedAlone = !(tx.flags & Flag.Doomed);
    doom(typeof fate === "object" ? Cause.Chore : fate);
  }

  #guarded(step: (this: Level) => void): void {
    try {
      step.call(this);
    } catch (error) {
      this.fate = error === RESTART ? tx.cause : { error };
    }
  }

  #swapOut(): void {
    const { scope } = this;
    if (engine === serial) refuseAwait();
    if (touchesShared(scope)) (this.#shared = new SharedFootprint()).swapOut(scope);
    this.footprint.swapOut(scope.journal, scope.probes);
    if ((this.#shared !== undefined || tx.flags & Flag.MadeHandles) && wereHandlesMissed()) doom(Cause.Conflict);
  }

  /** Takes it out of memory, and closes its scope. If it was doomed, its retry loop is told. */
  leave(): void {
    const { scope } = this;
    // What a branch read before it retried is what the transaction will wait on.
    if (isRetrying()) {
      this.fate ??= Cause.Retry;
      reprieve();
    }
    this.#handlers = takeHandlers(scope.handlers);
    this.#output = takeOutput(scope.output);
    this.#isSwappedOut = true;
    if (!(tx.flags & Flag.Doomed)) this.#guarded(this.#swapOut);
    if (tx.flags & Flag.Doomed && typeof this.fate !== "object") this.fate = tx.cause;
    tracing.by?.leaves(this, engine);
    if (this.fate !== undefined) {
      rollBack(scope, "conflict");
      this.owner.interrupt();
    }
    // The parent's own writes have nothing to do with what this one read.
    forgetReads(scope);
    this.exit();
    if (this.parent === undefined) return endStretch();
    if (this.#isDoomedAlone) reprieve();
    closeScope(this.depth);
  }

  /** Its scope is about to close, in one way or another. */
  exit(): void {
    setCurrent(this.parent);
    if (this.parent !== undefined) return;
    silenceUnlessAwaited();
    this.handles = stretch.handles;
    this.timeout = contention.timeout;
    if (stretch.hasLostTrack) this.#epoch = tx.epoch;
    stretch.handles = undefined;
    stretch.hasLostTrack = false;
  }

  /** Ends the attempt from outside, as of the next time that it runs. */
  condemn(fate: Fate): void {
    this.fate = fate;
    this.owner.interrupt();
  }

  #discard(): void {
    this.#shared?.discard();
    this.#shared = undefined;
    this.footprint.discard();
  }

  /** For one that is swapped out and will never be entered again. Its abort handlers fall due. */
  abandon(cause: AbortCause): void {
    this.state = State.RolledBack;
    this.abandonChildren(cause);
    this.#discard();
    abortAll(this.#handlers, cause);
  }

  abandonChildren(cause: AbortCause): void {
    if (this.children !== undefined) for (const child of this.children) child.abandon(cause);
  }
}
