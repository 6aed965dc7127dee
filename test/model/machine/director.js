// A worker that plays the main thread, runs the schedules of a job, and judges each run.
import { setImmediate } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { formatSchedule, parseSchedule } from "../../../build/runtime/testing/scheduler/schedule.js";
import { Ending, Scheduler } from "../../../build/runtime/testing/scheduler/scheduler.js";
import { exhaustively, oddsFor } from "../../../build/runtime/testing/scheduler/search.js";
import { judge } from "../history.js";
import { layout } from "../layout.js";
import { findLeftover } from "../leftovers.js";
import { scenarioNamed } from "../scenarios.js";
import { parseScript } from "../scripts.js";
import { createBoard } from "./board.js";
import { createMemory } from "./memory.js";
import { equip, guarded, Thread } from "./thread.js";

const MOST_THREADS = 3;
/** Far from the times to which scenarios move the clock, so that no thread's last snapshot comes round again. */
const FIRST_TIME = 2 ** 29;
const AUDIT = parseScript("[r0 r1 r2 r3]");
/** The heap must still work, and a collection must find everything that is alive. */
const LONG_AUDIT = parseScript("[r0 r1 r2 r3] collect [r0 w0 r1 w1] [r2 w2] [r0 r1 r2 r3]", 9);

const shared = {
  bundle: workerData,
  scheduler: Scheduler.createBuffer(),
  memory: createMemory(),
  board: createBoard(),
};
for (let self = 1; self < MOST_THREADS; self++) {
  new Worker(new URL("player.js", import.meta.url), { workerData: { shared, self } });
}
const gear = equip(shared, 0);
const { board, memory, scheduler } = gear;

function round(threads, plan, work, now = 0) {
  board.expect(threads - 1);
  scheduler.prepare(threads, plan, now);
  guarded(gear, () => {
    scheduler.start();
    scheduler.awaitTurn();
    work();
  });
  board.awaitAll();
  return scheduler.ending;
}

const emptyMemory = memory.checkpoint();
/** The threads as they have loaded, which serve every job that would load them alike. */
let cast;

function assemble({ engine, memory: model, bug, scenario: { storage, threads, fault } }) {
  const key = [engine, model === "weak", bug, storage, threads.length, fault === "overflow"].join();
  if (cast?.key === key) return;
  emptyMemory();
  board.clear();
  scheduler.prepare(1, []);
  memory.model = "sequential";
  memory.store(layout.Word.Clock, FIRST_TIME);
  const main = new Thread(gear);
  board.isLoading = true;
  if (round(threads.length, [], () => scheduler.finish()) !== Ending.Finished) throw new Error(board.error);
  cast = { key, main, rewind: memory.checkpoint() };
}

/** Reads what the run has left, with no help but from the operating system, and then hears of the workers' ends. */
function audit({ fault, collects, threads }, haveFinished) {
  const { main } = cast;
  if (!haveFinished) main.reset();
  main.machine.isOver = false;
  memory.model = "sequential";
  main.perform(haveFinished && collects ? LONG_AUDIT : AUDIT);
  if (haveFinished && fault !== "overflow") {
    for (let id = 1; id < threads.length; id++) for (const listener of main.machine.exitListeners) listener(id);
    const leftover = findLeftover(memory);
    if (leftover !== undefined) board.error = leftover;
  }
  scheduler.finish();
}

/** Gives the schedule that was run, its points if they are wanted, and what went wrong if anything did. */
function run(plan, wantsTrace) {
  const { job } = board;
  const { scenario } = job;
  cast.rewind();
  board.clear();
  memory.model = "sequential";
  if (scenario.clock !== undefined) memory.store(layout.Word.Clock, scenario.clock);
  memory.floor.fill(memory.tick());

  const ending = round(scenario.threads.length, plan, () => cast.main.play());
  const [schedule, trace] = [scheduler.script.schedule(), wantsTrace ? scheduler.script.trace() : undefined];
  const asleep = [...scenario.threads.keys()].filter((thread) => !scheduler.hasFinished(thread));
  const auditFrom = memory.tick();
  let problem = board.error;
  if (ending === Ending.TooLong) problem ??= "The threads go on for ever";
  if (ending === Ending.Diverged) problem ??= "The run does not follow its schedule";
  if (problem === undefined) {
    const audited = round(1, [], () => audit(scenario, ending === Ending.Finished), scheduler.now);
    problem = board.error ?? (audited === Ending.Finished ? undefined : "The audit never ends");
    problem ??= judge(board.history(), { ...job, asleep, auditFrom });
  }
  cast.main.machine.isOver = true;
  return { schedule, trace, problem };
}

function randomPlan(seed, scenario) {
  const odds = oddsFor(seed, scenario.threads.length - 1);
  // A transaction has dozens of points here.
  return { ...odds, preemption: odds.preemption / 2 };
}

function* plansFor({ bounds, seeds, schedule }, scenario) {
  if (bounds !== undefined) yield* exhaustively({ preemptions: 0, staleValues: 0, faults: 0, ...bounds });
  if (schedule !== undefined)
    yield parseSchedule(schedule) ?? randomPlan(Number(schedule.slice("seed-".length)), scenario);
  for (let seed = seeds?.from; seed < seeds?.to; seed++) yield randomPlan(seed, scenario);
}

/** A random schedule may have thousands of choices, so it goes by its seed. */
const nameOf = (plan, schedule) => (plan.seed === undefined ? formatSchedule(schedule) : `seed-${plan.seed}`);

async function search(job) {
  const scenario = scenarioNamed(job.scenario, job.memory);
  board.job = { ...job, scenario, schedule: undefined };
  assemble(board.job);
  const plans = plansFor(job, scenario);
  let [runs, deaths] = [0, 0];
  for (let next = plans.next(); !next.done;) {
    const { schedule, trace, problem } = run(next.value, job.bounds !== undefined);
    runs++;
    if (board.hasDied(1) || board.hasDied(2)) deaths++;
    if (problem !== undefined) return { runs, deaths, problem, schedule: nameOf(next.value, schedule) };
    if (runs % 64 === 0) await setImmediate();
    next = plans.next(trace);
  }
  await setImmediate();
  return { runs, deaths };
}

parentPort.on("message", async (job) => parentPort.postMessage(await search(job)));
