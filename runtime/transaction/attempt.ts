// The three calls of the loop that the compiler puts around every transaction, nested or not:
//
//   for (;;) {
//     const scope = begin(site);
//     let thrown;
//     try { body; } catch (error) { tx.closing = scope; thrown = [error]; }
//     tx.closing = scope;
//     if (end(scope, thrown)) { take the body's return or jump, if any; break; }
//     restore variables;
//     rerun(thrown);
//   }
import { Clock, Flag, INTERNAL_SITE, tx } from "../descriptor.js";
import type { Engine } from "../engines/engine.js";
import { htm, htmCommitBriefly, wasFollowed } from "../engines/htm.js";
import { ABANDONED } from "../engines/recovery.js";
import { held } from "../engines/sequence-lock.js";
import { serial, serialMode } from "../engines/serial.js";
import { parkIfStopping } from "../engines/tickets.js";
import { AtomicError } from "../errors.js";
import { cells, words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { ownCounters } from "../memory/slots.js";
import { tracing } from "../tracing.js";
import { chooseEngine, contention, skips } from "./contention.js";
import { meet } from "./crowding.js";
import { engine, useEngine } from "./current.js";
import { endSlowly } from "./endings.js";
import { observed } from "./observer.js";
import { recover } from "./recovering.js";
import { rerun } from "./rerun.js";
import { openScope, type Thrown } from "./scopes.js";
import { enterEpoch, performUpkeep } from "./upkeep.js";

export { INTERNAL_SITE };

const FAST_COMMITS = ownCounters + Counter.HtmCommits;

// Made ahead, since nothing can be made or called where the stack has run out.
const SETTLED = Promise.resolve();
const IN_DOUBT = new AtomicError(
  "LIMIT",
  "The stack overflowed while a transaction ended. Shared data has all of its writes or none, and its writes to " +
    "ordinary data may remain. Look for runaway recursion around the transaction, or raise node's --stack-size.",
);

/** Opens a scope and returns its depth. */
export function begin(site: number): number {
  // This thread read or wrote that time with a fence, and nothing has committed since.
  if (words[Word.Clock] !== tx.snapshot || (tx.depth | skips[site]) !== 0) return beginSlowly(site);
  tx.start = tx.snapshot;
  tx.site = site;
  return (tx.depth = 1);
}

/** `wanted` is the engine to use, unless a collection is due. */
export function beginSlowly(site: number, wanted?: Engine): number {
  if (tx.closing === 1) recover();
  if (wanted === undefined) tracing.by?.opens(site);
  if (tx.depth !== 0) return openScope();
  observed.by?.begins();
  if (wasFollowed()) meet();
  parkIfStopping();
  tx.snapshot = Clock.Never;
  const isRerun = contention.stage !== 0;
  let flags: number;
  try {
    const collects = performUpkeep();
    useEngine(collects ? serial : (wanted ?? chooseEngine(site)));
    serialMode.logsReads = engine === serial && contention.mayWait;
    engine.begin();
    flags = enterEpoch(collects);
    if (tracing.by !== undefined) flags |= tracing.by.begins(site, engine);
  } catch (error) {
    // Or the next transaction would begin by the shortest route, ahead of the recovery.
    tx.snapshot = Clock.Never;
    tx.closing = 1;
    if (held.since !== Clock.Never) Atomics.store(words, ABANDONED, 1); // publishes the rescue log
    void SETTLED.then(recover);
    throw error;
  }
  tx.flags = flags | (engine === htm ? 0 : Flag.OffFastPath) | (isRerun ? Flag.Rerun : 0);
  tx.site = site;
  return (tx.depth = 1);
}

/** Closes a scope. Returns true if it committed, and false if it was rolled back. */
export function end(depth: number, thrown: Thrown): boolean {
  try {
    if (tx.flags !== 0 || thrown !== undefined || !htmCommitBriefly()) return endGuarded(depth, thrown);
  } catch (error) {
    // One of those two calls had no stack. Any more code here, and V8 would inline less of a short transaction.
    if (tx.closing === 1) Atomics.store(words, ABANDONED, 1); // publishes the rescue log
    throw error;
  }
  tx.depth = tx.closing = 0;
  tx.touched = false;
  if (tx.site !== INTERNAL_SITE) cells[FAST_COMMITS]++;
  return true;
}

function endGuarded(depth: number, thrown: Thrown): boolean {
  tx.closing = 0;
  try {
    return endSlowly(depth, thrown);
  } catch (error) {
    if (depth > 1 || tx.depth === 0) throw error;
    // Ahead of any call, which may overflow the stack again. From here on, others need not wait for this thread.
    const { flags } = tx;
    tx.depth = tx.flags = 0;
    tx.closing = 1;
    tx.snapshot = Clock.Never;
    Atomics.store(words, ABANDONED, 1); // publishes the rescue log
    void SETTLED.then(recover);
    // Something else than an overflow, such as an object that refuses to be restored, leaves room to recover at once.
    if (!(error instanceof RangeError)) recover();
    else if (flags & Flag.Journaled || (thrown === undefined && !(flags & Flag.Doomed))) throw IN_DOUBT;
    throw error;
  }
}

/** The same loop, for the runtime's own use and for bodies that the compiler cannot put it around. */
export function transact<A, B, C, R>(site: number, body: (a: A, b: B, c: C) => R, a: A, b: B, c: C): R {
  for (;;) {
    const scope = begin(site);
    let thrown: Thrown;
    let result: R | undefined;
    try {
      result = body(a, b, c);
    } catch (error) {
      tx.closing = scope;
      thrown = [error];
    }
    tx.closing = scope;
    if (end(scope, thrown)) return result as R;
    rerun(thrown);
  }
}

/** Runs one step of the runtime in the current transaction, or else in one of its own. */
export function atomicStep<A, B, C, R>(step: (a: A, b: B, c: C) => R, a: A, b: B, c: C): R {
  return tx.depth === 0 || tx.closing === 1 ? transact(INTERNAL_SITE, step, a, b, c) : step(a, b, c);
}
