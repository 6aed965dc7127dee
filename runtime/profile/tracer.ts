// Follows this thread's transactions, from what the runtime tells it.
import { Figure, type Wait } from "../contract/profile.js";
import { Cause, Clock, Flag, tx } from "../descriptor.js";
import { SPINNING_ROUNDS } from "../engines/backoff.js";
import type { Engine } from "../engines/engine.js";
import { htm } from "../engines/htm.js";
import { held, PATIENCE } from "../engines/sequence-lock.js";
import { serial } from "../engines/serial.js";
import { words } from "../memory/heap.js";
import { Counter, Word } from "../memory/layout.js";
import { type AsyncAttempt, type AsyncOwner, Stall, type Tracer, tracing } from "../tracing.js";
import { skips } from "../transaction/contention.js";
import { isSoftware } from "../transaction/current.js";
import { Run } from "./run.js";
import { beginAs, currentHolder, signHold, signStores } from "./authors.js";
import { type Block, NOBODY, unnamedAt } from "./blocks.js";
import { now } from "./clock.js";
import { diagnoseFast, diagnoseLocation, diagnoseSoftware, type Finding } from "./diagnosis.js";
import { beginNoting, copies, loadWord, watchFastReads } from "./fast-reads.js";
import { commitCount, rememberCommit } from "./ordinary.js";

/** In `skips`, it sends a site to `beginSlowly` and changes nothing else. */
const SLOWLY = -1;

/** By depth, the open scopes, and those that synchronous ones use over and over. */
const open = [new Run(), new Run()];
const reusable = [...open];
const asyncRuns = new WeakMap<AsyncOwner, Run>();

const state = {
  announced: undefined as Block | undefined,
  /** Between `opens` and `begins`, when `tx.depth` is still 0. */
  isBeginning: false,
  hasAsync: false,
  assignsVariables: false,
  /** What was found out before the scope that it will be booked to had ended. */
  finding: undefined as Finding | undefined,
  /** `Word.Epoch` as that was found. */
  epoch: 0,
};

const stall = { wait: "lock" as Wait, rival: NOBODY, since: 0, round: -1 };

/** The very next transaction is that block's. Returns its site. */
export function announce(block: Block): number {
  state.announced = block;
  return block.site;
}

/** For variables that the retry loop restores by itself, so that no journal has them. */
export function noteAssignments(): void {
  state.assignsVariables = true;
}

function prepare(run: Run, site: number): Run {
  const block = state.announced?.site === site ? state.announced : undefined;
  state.announced = undefined;
  run.isOwn = block !== undefined || tx.depth === 0;
  run.block = block ?? (tx.depth === 0 ? unnamedAt(site) : open[tx.depth].block);
  run.finding = undefined;
  return run;
}

/** Keeps time that has been booked otherwise out of the scopes up to a depth. */
function exclude(ms: number, depth: number): void {
  for (let i = 1; i <= depth; i++) if (open[i] !== undefined) open[i].since += ms;
}

function opens(site: number): void {
  const depth = tx.depth + 1;
  (open[depth] = prepare((reusable[depth] ??= new Run()), site)).since = now();
  state.isBeginning = depth === 1;
  if (depth === 1) beginAs(open[1].block.id);
}

function begins(site: number, engine: Engine): Flag {
  if (skips[site] === 0) skips[site] = SLOWLY;
  if (engine === htm) beginNoting();
  state.isBeginning = state.assignsVariables = false;
  state.finding = undefined;
  stall.round = -1;
  return Flag.Traced;
}

function commits(path: Counter): void {
  if (!(tx.flags & Flag.Traced)) return;
  const { block } = open[1];
  open[1].book(Figure.UsefulMs);
  block.figures[Figure.FastCommits + path - Counter.HtmCommits]++;
  if (state.hasAsync) rememberCommit(block, state.assignsVariables);
}

function returns(depth: number, hasThrown: boolean): void {
  const run = open[depth];
  if (depth === 1) run.book(Figure.UsefulMs);
  if (run?.isOwn) run.block.figures[hasThrown ? Figure.Exceptions : Figure.NestedCommits]++;
}

/** Keeps the time that it takes out of the figures. */
function investigate(find: () => Finding | undefined): void {
  const [since, epoch] = [now(), words[Word.Epoch]];
  const finding: Finding | undefined = epoch === tx.epoch ? find() : { reason: "collection", rival: NOBODY };
  if (finding !== undefined) Object.assign(state, { finding, epoch });
  exclude(now() - since, tx.depth);
}

function diagnose({ attempt, suspension }: Run, engine: Engine): Finding | undefined {
  const [location] = attempt?.conflicts ?? [];
  if (attempt === undefined || location === undefined) return isSoftware(engine) ? diagnoseSoftware(engine) : undefined;
  if (attempt.fate !== Cause.Conflict) return diagnoseLocation("turn", location, undefined);
  // A nested one may have lost to its sibling, which leaves no signature.
  return diagnoseLocation("write", location, attempt.depth === 1 ? suspension : undefined);
}

function loses(depth: number, engine: Engine): void {
  const run = open[depth];
  if (run === undefined || run.finding !== undefined) return;
  // The same cause stands for what only a serial attempt can do.
  const isImpatient = tx.cause === Cause.NeedsSerial && stall.round === PATIENCE - 1;
  if (tx.cause !== Cause.Conflict && !isImpatient) return;
  if (!isImpatient && (engine !== htm || state.finding === undefined)) investigate(() => diagnose(run, engine));
  // A fast attempt waits only briefly, and has reported any commit that it lost to.
  const wasHeldUp = isImpatient || (engine === htm && stall.round >= SPINNING_ROUNDS - 1);
  const otherwise: Finding = wasHeldUp ? { reason: "busy", rival: stall.rival } : { reason: "unknown", rival: NOBODY };
  run.finding = state.finding ?? otherwise;
  run.epoch = state.epoch;
}

function abandoned(depth: number, cause: Cause): void {
  state.finding = undefined;
  exclude(open[depth].abandon(cause), depth - 1);
}

function reruns(prepareScope: () => void): void {
  const depth = tx.depth + 1;
  const run = open[depth];
  if (run === undefined || run.attempt !== undefined) return prepareScope();
  // Handlers may run transactions of their own meanwhile.
  reusable[depth] = new Run();
  try {
    prepareScope();
  } finally {
    if (depth === 1) run.bookPause();
  }
  if (run.isOwn) announce(run.block);
}

function starts(owner: AsyncOwner): void {
  state.hasAsync = true;
  asyncRuns.set(owner, prepare(new Run(), owner.site));
}

function enters(attempt: AsyncAttempt): void {
  const run = (open[attempt.depth] = asyncRuns.get(attempt.owner) as Run);
  if (attempt.depth === 1) {
    state.isBeginning = true;
    beginAs(run.block.id);
  }
  if (run.attempt === attempt) return;
  if (run.attempt === undefined || attempt.depth > 1) run.since = now();
  else run.bookPause();
  run.attempt = attempt;
  run.finding = run.suspension = undefined;
}

function leaves({ depth, fate }: AsyncAttempt, engine: Engine): void {
  if (fate !== undefined && tx.flags & Flag.Doomed) loses(depth, engine);
  else if (isSoftware(engine)) open[depth].suspension = { snapshot: engine.snapshot(), commits: commitCount() };
}

function stalls(on: Stall, round = -1): void {
  stall.round = round;
  stall.wait = on === Stall.Lock ? "lock" : on === Stall.Crowd ? "crowd" : "collector";
  stall.rival = on === Stall.Lock ? currentHolder() : NOBODY;
  stall.since = now();
}

function resumes(): void {
  if (tx.depth === 0 && !state.isBeginning) return;
  const ms = now() - stall.since;
  open[1].bookWait(stall.wait, stall.rival, ms);
  exclude(ms, tx.depth || 1);
}

/** A profile that lacks an event is better than a commit that is cut short because the stack ran out here. */
const shielded =
  <A, B>(hook: (a: A, b: B) => void) =>
  (a: A, b?: B): void => {
    try {
      hook(a, b as B);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  };

const tracer: Tracer = {
  opens,
  begins,
  commits: shielded(commits),
  returns: shielded(returns),
  loses: shielded(loses),
  abandoned: shielded(abandoned),
  reruns,
  starts,
  enters,
  leaves: shielded(leaves),
  publishes: shielded(signStores),
  outdated: shielded((time: number) => investigate(() => diagnoseFast(time))),
  loadWord,
  copies,
  stalls,
  resumes,
};

/** These engines have their stores in place already, and only let go of the lock. */
function signAtRelease(engine: Engine): void {
  const { commit, abort } = engine;
  engine.commit = () => {
    if (held.since !== Clock.Never) tracer.publishes(held.since, 0);
    return commit();
  };
  engine.abort = () => {
    if (held.since !== Clock.Never) signHold(held.since);
    abort();
  };
}

export function startTracing(): void {
  watchFastReads();
  [htm, serial].forEach(signAtRelease);
  skips.forEach((count, site) => (skips[site] = count || SLOWLY));
  tracing.by = tracer;
}
