// Which schedules a scenario is run in.
import { workerData } from "node:worker_threads";
import { AtomicError, describe } from "../errors.js";
import { branchesOf } from "./branches.js";
import { Crew } from "./crew.js";
import { type ExploreOptions, type Plan, planFor, scheduleInEnvironment } from "./options.js";
import { SEAT } from "./protocol.js";
import { type Odds, type Schedule, scramble } from "./scheduler/schedule.js";
import { exhaustively, oddsFor } from "./scheduler/search.js";
import { notExplored, type Scenario, Trial } from "./trial.js";

export type { Scenario };

export interface Report {
  /** How many were run. All of them passed. */
  readonly schedules: number;
  /** Whether those are all that there are within the bound on preemptions. */
  readonly exhaustive: boolean;
}

/** The chances of a preemption at each step. Steps are whole transactions, so there are few of them. */
const CHANCES = [0.5, 0.3, 0.1, 0.02];

/** Returns whether it has been through them all. */
function* schedulesOf(plan: Plan, { scheduler, board }: Crew): Generator<Schedule | Odds, boolean> {
  if (plan.replay !== undefined) {
    yield plan.replay;
  } else if (plan.random !== undefined) {
    const first = scramble(plan.random.seed);
    for (let i = 0; i < plan.random.runs; i++) yield { ...oddsFor(first + i), preemption: CHANCES[i % CHANCES.length] };
  } else {
    const search = exhaustively({ preemptions: plan.preemptions, staleValues: 0, faults: 0 });
    for (let next = search.next(), count = 0; !next.done; count++) {
      if (count === plan.maxSchedules) return false;
      yield next.value;
      next = search.next(branchesOf(next.value, scheduler.script.trace(), board.vainTurns()));
    }
    return true;
  }
  return false;
}

async function withCrew<R>(plan: Plan, work: (crew: Crew) => Promise<R>): Promise<R> {
  const crew = new Crew(plan);
  try {
    return await work(crew);
  } finally {
    await crew.dismiss();
  }
}

/** The variable reaches every test, and the schedule is only one's. So it comes ahead of the search, not in its place. */
async function tryFirst(scenario: Scenario, crew: Crew, schedule: Schedule): Promise<void> {
  const trial = new Trial(crew, schedule, 0);
  await trial.perform(scenario).catch((error: unknown) => {
    if (!trial.hasDiverged) throw error;
  });
}

async function search(scenario: Scenario, crew: Crew, plan: Plan, signal: AbortSignal | undefined): Promise<Report> {
  const schedules = schedulesOf(plan, crew);
  let [passed, hasShared, next] = [0, false, schedules.next()];
  for (; !next.done; passed++, next = schedules.next()) {
    signal?.throwIfAborted();
    const trial = new Trial(crew, next.value, passed);
    await trial.perform(scenario);
    hasShared ||= trial.sharers >= 2;
  }
  if (hasShared) return { schedules: passed, exhaustive: next.value };
  throw notExplored(
    "No two threads used shared data, so there was nothing to interleave. Each thread gets its own copy of an " +
      "ordinary object or a module's variable. Pass instances of @shared classes or shared collections, and use a " +
      "SharedArrayBuffer only in transactions or through Atomics.",
  );
}

function refuseInWorker(): void {
  if (Object(workerData)[SEAT] === undefined) return;
  const error = new AtomicError(
    "BAD_SPAWN",
    "explore() was called in one of its own workers. Move the threads' functions and their shared classes out of the " +
      "test, to a module of their own.",
  );
  // A test runner in this worker would catch what is thrown here.
  process.emit(SEAT as "warning", error);
  throw error;
}

/**
 * Runs a scenario once for each way in which its threads' transactions can interleave. At the first schedule that fails
 * it rejects with SCHEDULE_FAILED, whose message has the steps and the line that replays them.
 */
export async function explore(scenario: Scenario, options: ExploreOptions = {}): Promise<Report> {
  refuseInWorker();
  if (process.versions.bun ?? process.versions.deno) {
    throw notExplored("explore() needs Node's inspector, which Bun and Deno do not match. Run this test under Node.");
  }
  if (typeof scenario !== "function") {
    throw new AtomicError("BAD_ARGUMENT", `explore() was given ${describe(scenario)}. Pass async (run) => { … }.`);
  }
  const plan = planFor(options);
  const first = plan.replay === undefined ? scheduleInEnvironment() : undefined;
  if (first !== undefined) await withCrew(plan, (crew) => tryFirst(scenario, crew, first));
  const report = await withCrew(plan, (crew) => search(scenario, crew, plan, options.signal));
  if (!report.exhaustive && (plan.replay ?? plan.random ?? options.maxSchedules) === undefined) {
    process.emitWarning(
      `explore() stopped after ${report.schedules} schedules, and there are more. Make the scenario smaller, set ` +
        "maxSchedules, or draw schedules at random with seed and runs.",
      "AtomicWarning",
    );
  }
  return report;
}
