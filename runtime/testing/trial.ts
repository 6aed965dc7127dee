// One run of a scenario, in one schedule.
import { AtomicError } from "../errors.js";
import { moduleUrl } from "../host.js";
import { missingModules } from "../threads/packing.js";
import { settle } from "../threads/protocol.js";
import type { Crew, Last, Task } from "./crew.js";
import { exportOf } from "./exports.js";
import { type Fault, scheduleFailed } from "./report.js";
import { formatSchedule, type Odds, type Schedule } from "./scheduler/schedule.js";
import { Ending } from "./scheduler/scheduler.js";
import { checkCalls, type Run, type ThreadCall } from "./thread.js";

/** Makes fresh shared objects, awaits one call of `run`, and checks what came of it. It is called for each schedule. */
export type Scenario = (run: Run) => PromiseLike<unknown>;

export const notExplored = (message: string): AtomicError => new AtomicError("NOT_EXPLORED", message);

const misuse = (what: string): AtomicError =>
  notExplored(
    `The scenario ${what}. It must await run() exactly once, ahead of its checks: ` +
      "explore(async (run) => { await run(thread(f, x), thread(g, x)); … }).",
  );

export class Trial {
  /** How many of its threads used shared data. */
  sharers = 0;
  hasDiverged = false;
  #tasks: Task[] = [];
  #results: unknown[] = [];
  #running: Promise<unknown> | undefined;
  #isOver = false;
  /** It stands even if the scenario catches it. */
  #error: { readonly thrown: unknown } | undefined;

  constructor(
    private readonly crew: Crew,
    private readonly plan: Schedule | Odds,
    /** How many schedules have passed before it. */
    private readonly passed: number,
  ) {}

  async perform(scenario: Scenario): Promise<void> {
    try {
      await scenario(((...calls) => this.#start(calls)) as Run);
    } catch (thrown) {
      if (this.#running === undefined) throw thrown;
      if (this.#isOver) this.#error ??= { thrown: this.#failed({ kind: "check", thrown }) };
    }
    if (!this.#isOver) this.#error ??= { thrown: misuse(this.#running ? "did not wait for run()" : "ran no threads") };
    await this.#running;
    if (this.#error !== undefined) throw this.#error.thrown;
  }

  #start(calls: readonly ThreadCall[]): Promise<unknown[]> {
    if (this.#running !== undefined) throw (this.#error ??= { thrown: misuse("called run() twice") }).thrown;
    const results = this.#run(calls).finally(() => (this.#isOver = true));
    this.#running = results.catch((thrown: unknown) => (this.#error ??= { thrown }));
    return results;
  }

  async #run(calls: readonly ThreadCall[]): Promise<unknown[]> {
    checkCalls(calls);
    for (const { fn, args } of calls) this.#tasks.push({ ...(await exportOf(fn)), args });
    const lasts = await this.crew.run(this.#tasks, this.plan);
    for (const last of lasts) if (last.kind === "refused") settle(last.outcome);
    const fault = (await this.#collect(lasts)) ?? this.#faultIn(lasts);
    if (fault !== undefined) throw this.#failed(fault);
    return [...this.#results];
  }

  /** Takes what the threads returned, and gives the exception of one that threw. */
  async #collect(lasts: readonly Last[]): Promise<Fault | undefined> {
    let fault: Fault | undefined;
    for (const [thread, last] of lasts.entries()) {
      if (last.kind !== "ended") continue;
      if (last.hasShared) this.sharers++;
      const { outcome } = last;
      for (const module of "returned" in outcome ? missingModules(outcome.returned) : [])
        await import(moduleUrl(module));
      try {
        this.#results[thread] = settle(outcome);
      } catch (thrown) {
        fault ??= { kind: "threw", thread, thrown };
      }
    }
    return fault;
  }

  #faultIn(lasts: readonly Last[]): Fault | undefined {
    const { ending, script } = this.crew.scheduler;
    const stuck = lasts.findIndex(({ kind }) => kind === "stuck");
    if (stuck >= 0) return { kind: "stuck", thread: stuck };
    if (ending === Ending.Finished) return undefined;
    if (ending === Ending.Deadlock && script.isComplete) return { kind: "deadlock" };
    if (lasts.some((last) => last.kind === "halted" && last.isTooLong)) return { kind: "endless" };
    this.hasDiverged = true;
    throw notExplored(
      `The threads could not follow the schedule ${formatSchedule(this.plan as Schedule)}. Either it was printed for ` +
        "other code, or the scenario does not repeat itself. Make all shared objects inside the scenario, and let " +
        "nothing depend on Math.random(), the date, or what an earlier schedule left in a module, a root or a static field.",
    );
  }

  #failed(fault: Fault): AtomicError {
    return scheduleFailed({ fault, crew: this.crew, tasks: this.#tasks, results: this.#results, passed: this.passed });
  }
}
