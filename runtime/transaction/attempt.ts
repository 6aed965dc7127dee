// The three calls of the loop that the compiler puts around every transaction, nested or not:
//
//   for (;;) {
//     const scope = begin(site);
//     let thrown;
//     try { body; break; }
//     catch (error) { thrown = [error]; }
//     finally { tx.closing = scope; if (!end(scope, thrown)) { restore variables; rerun(thrown); continue; } }
//   }
import { Cause, Clock, doom, Flag, RESTART, restart, tx } from "../descriptor.js";
import { bufferWrites, forgetBuffers, rollBackBuffers } from "../engines/buffer-logs.js";
import type { Engine } from "../engines/engine.js";
import { htm, htmCommit } from "../engines/htm.js";
import { letGo } from "../engines/recovery.js";
import { parkIfStopping } from "../engines/sequence-lock.js";
import { serial } from "../engines/serial.js";
import { AtomicError } from "../errors.js";
import { onOwnExit } from "../host.js";
import { allocatedSince, allocationMark, forgetAllocations } from "../memory/allocator.js";
import { settleHandles, wereHandlesMissed } from "../memory/handle-table.js";
import { words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { count } from "../memory/slots.js";
import { birthMark, bornSince, forgetBirths } from "./births.js";
import { chooseEngine, contention, escalate, skips } from "./contention.js";
import { commitJournal, journalMark, undoJournal } from "./journal.js";
import { dropOutput, flushOutput } from "./output.js";
import { enterEpoch, makeRoom, performUpkeep, scheduleUpkeep } from "./upkeep.js";

/** The runtime's own transactions, such as a lone field access. `stats` leaves them out. */
export const INTERNAL_SITE = 0;

/** The exception that left a body, in a box because anything can be thrown. */
export type Thrown = readonly [unknown] | undefined;

/** Where each log stood when a scope opened. */
class Scope {
  stores = 0;
  bufferStores = 0;
  journal = 0;
  births = 0;
  allocations = 0;
}

/** By depth. The outermost keeps its zeros. */
const scopes = [new Scope(), new Scope()];

/** The engine of the current attempt. Between transactions it is `htm` whenever `tx.snapshot` is a time. */
export let engine: Engine = htm;

/** What `end` decided, for `rerun`. */
let restarting = false;
let chore: (() => void) | undefined;

// Made ahead, since nothing can be made or called where the stack has run out.
const SETTLED = Promise.resolve();
const NOT_RESTORED = new AtomicError(
  "LIMIT",
  "The stack overflowed while a transaction ended. Shared data has all of its writes or none, but its writes to " +
    "ordinary data may remain. Look for runaway recursion around the transaction, or raise node's --stack-size.",
);

/** Opens a scope and returns its depth. */
export function begin(site: number): number {
  // This thread read or wrote that time with a fence, and nothing has committed since.
  if (words[Word.Clock] !== tx.snapshot || (tx.depth | skips[site]) !== 0) return beginSlowly(site);
  tx.site = site;
  return (tx.depth = 1);
}

function beginSlowly(site: number): number {
  if (tx.closing === 1) recover();
  if (tx.depth !== 0) return beginNested();
  parkIfStopping();
  tx.snapshot = Clock.Never;
  const rerun = contention.stage !== 0;
  const collects = performUpkeep();
  engine = collects ? serial : chooseEngine(site);
  let flags: number;
  try {
    engine.begin();
    flags = enterEpoch(collects);
  } catch (error) {
    tx.closing = 1;
    void SETTLED.then(recover);
    throw error;
  }
  tx.flags = flags | (engine === htm ? 0 : Flag.OffFastPath) | (rerun ? Flag.Rerun : 0);
  tx.site = site;
  return (tx.depth = 1);
}

function beginNested(): number {
  const scope = (scopes[tx.depth + 1] ??= new Scope());
  scope.stores = engine.checkpoint();
  scope.bufferStores = bufferWrites.checkpoint();
  scope.journal = journalMark();
  scope.births = birthMark();
  scope.allocations = allocationMark();
  tx.flags |= Flag.Nested;
  return ++tx.depth;
}

/** Closes a scope. Returns true if it committed, and false if it was rolled back. */
export function end(depth: number, thrown: Thrown): boolean {
  tx.closing = 0;
  try {
    if (tx.flags !== 0 || thrown !== undefined) return endSlowly(depth, thrown);
    if (!htmCommit()) return abandon();
  } catch (error) {
    if (depth > 1 || tx.depth === 0) throw error;
    const { flags } = tx;
    tx.depth = tx.flags = 0;
    tx.snapshot = Clock.Never;
    tx.closing = 1;
    void SETTLED.then(recover);
    // Something else than an overflow, such as an object that refuses to be restored, leaves room to recover at once.
    if (!(error instanceof RangeError)) recover();
    else if (flags & Flag.Journaled) throw NOT_RESTORED;
    throw error;
  }
  tx.depth = 0;
  tx.touched = false;
  if (tx.site !== INTERNAL_SITE) count(Counter.HtmCommits, 1);
  return true;
}

/** Ends a transaction that threw as it opened or closed: at the thread's next transaction, microtask or exit. */
function recover(): void {
  if (tx.closing !== 1) return;
  tx.depth = 0;
  doom(Cause.Conflict);
  letGo(engine);
  // Undoing the journal this late would overwrite what the program has written since.
  commitJournal();
  dropOutput();
  forgetBirths();
  forgetAllocations();
  forgetBuffers();
  settleHandles();
  contention.stage = 0;
  chore = undefined;
  tx.touched = false;
  tx.closing = tx.flags = 0;
}

onOwnExit(recover);

function endSlowly(depth: number, thrown: Thrown): boolean {
  // A stack overflow kept an inner scope from closing, so its writes are mixed with this one's.
  if (depth !== tx.depth && thrown === undefined) return overflowed(depth);
  if (depth > 1) return endNested(depth, thrown);
  if (tx.flags & Flag.Doomed) return abandon();
  // An exception gets out only if the state that caused it was real.
  if (thrown !== undefined) return engine.validate() ? fail(thrown) : abandon();
  if (tx.flags & Flag.MadeHandles && wereHandlesMissed()) return abandon();
  if (!engine.commit()) return abandon();
  if (tx.flags & Flag.Journaled) commitJournal();
  const hasOutput = tx.flags & Flag.HasOutput;
  finish(engine.commits);
  contention.stage = 0;
  if (hasOutput) flushOutput();
  return true;
}

function endNested(depth: number, thrown: Thrown): boolean {
  restarting = (tx.flags & Flag.Doomed) !== 0;
  if (thrown !== undefined && !restarting) rollBack(scopes[depth], thrown);
  allocationMark();
  tx.depth = depth - 1;
  return thrown === undefined && !restarting;
}

function overflowed(depth: number): never {
  const error = new RangeError("Maximum call stack size exceeded");
  tx.depth = depth;
  if (!endSlowly(depth, [error]) && restarting) contention.stage = 0;
  throw error;
}

function rollBack(scope: Scope, thrown?: Thrown): void {
  // What the scope made can outlive it only inside the exception, and then keeps its contents.
  const carries = thrown !== undefined && Object(thrown[0]) === thrown[0];
  const journaled = (tx.flags & Flag.Journaled) !== 0;
  try {
    if (journaled) undoJournal(scope.journal, carries ? bornSince(scope.births) : undefined);
  } finally {
    if (tx.flags & Flag.UsedBuffers) rollBackBuffers(scope.bufferStores);
    engine.rollback(scope.stores, carries ? allocatedSince(scope.allocations) : undefined);
  }
}

function abort(counter: Counter): false {
  engine.abort();
  tx.snapshot = Clock.Never;
  finish(counter);
  return false;
}

function fail(thrown: Thrown): false {
  rollBack(scopes[1], thrown);
  // The rollback has only now written the contents of the objects that the exception carries.
  if (tx.flags & Flag.MadeHandles && wereHandlesMissed()) return abandon();
  contention.stage = 0;
  abort(Counter.Exceptions);
  // Printing may run transactions of its own.
  flushOutput();
  restarting = false;
  return false;
}

function abandon(): false {
  doom(Cause.Conflict);
  restarting = true;
  dropOutput();
  rollBack(scopes[1]);
  return abort(tx.cause === Cause.Capacity ? Counter.CapacityAborts : Counter.Conflicts);
}

function finish(counter: Counter): void {
  if (tx.flags & Flag.Journaled) forgetBirths();
  if (tx.flags & Flag.Allocated) forgetAllocations();
  if (tx.flags & Flag.UsedBuffers) forgetBuffers();
  if (tx.flags & Flag.MadeHandles) settleHandles();
  if (tx.flags & Flag.NeedsUpkeep) scheduleUpkeep();
  if (tx.site !== INTERNAL_SITE) count(counter, 1);
  tx.depth = tx.flags = 0;
  tx.touched = false;
}

/** After a rollback: returns if the scope should run again, and otherwise throws what goes further out. */
export function rerun(thrown: Thrown): void {
  if (!restarting) throw thrown?.[0];
  if (tx.depth !== 0) throw RESTART;
  if (tx.cause === Cause.NeedsRoom || tx.cause === Cause.StillNeedsRoom) return makeRoom(tx.cause);
  if (chore === undefined) return escalate(tx.site, tx.cause);
  // A chore may run transactions of its own, or throw.
  const [pending, stage] = [chore, contention.stage];
  chore = undefined;
  contention.stage = 0;
  pending();
  contention.stage = stage;
  // Its transactions may have left the fast path open, which would ignore the stage and never reset it.
  tx.snapshot = Clock.Never;
}

/** Restarts the transaction after work that cannot be done inside one. */
export function restartAfter(work: () => void): never {
  if (!(tx.flags & Flag.Doomed)) chore = work;
  restart(Cause.Chore);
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
