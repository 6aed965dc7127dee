// One thread's part in one run: it takes its steps when the scheduler says so, and waits in simulated time.
import { Action, type Board } from "../board.js";
import { Kind, MOST_THREADS } from "../scheduler/schedule.js";
import { HALT, type Scheduler } from "../scheduler/scheduler.js";
import { MOST_POINTS } from "../scheduler/script.js";
import { NOWHERE, type Positions } from "./callers.js";
import { Polling } from "./polling.js";

/** The scheduler takes a sleep of a few units for a spin, which none of a program's is. */
const UNITS_PER_MS = 1000;

export interface Stage {
  readonly thread: number;
  readonly scheduler: Scheduler;
  readonly board: Board;
  readonly positions: Positions;
  readonly maxSteps: number;
  /** Unwinding would run the program's `catch` and `finally` out of turn, so a thread stops where it is. */
  stop(isTooLong: boolean): never;
}

export class Turns {
  /** Whether it has used data that another thread could. */
  hasShared = false;
  /** The work between two attempts belongs to the step of the first. */
  isBetweenAttempts = false;
  /** Called when time has passed although the thread is not idle. */
  onPause: (() => void) | undefined;
  readonly #polling = new Polling();
  #position = NOWHERE;
  /** It has done nothing since it was chosen, so a point here would only repeat other schedules. */
  #isJustChosen = true;

  constructor(readonly stage: Stage) {}

  /** In whole milliseconds from the start of the run. */
  get now(): number {
    return this.stage.scheduler.now / UNITS_PER_MS;
  }

  #scheduled(call: (scheduler: Scheduler) => unknown): void {
    try {
      call(this.stage.scheduler);
    } catch (error) {
      if (error === HALT) this.stage.stop(false);
      throw error;
    }
    this.stage.board.running = this.stage.thread;
  }

  log(action: Action): void {
    this.stage.board.log(this.stage.thread, action, this.#position);
  }

  begin(): void {
    this.#scheduled((scheduler) => scheduler.awaitTurn());
  }

  #checkLength(): void {
    const { board, scheduler, maxSteps } = this.stage;
    // A thread that only sleeps takes no steps.
    if (board.steps >= maxSteps || scheduler.script.points >= Math.min(MOST_THREADS * (maxSteps + 2), MOST_POINTS - 2))
      this.stage.stop(true);
  }

  /** Ahead of anything that another thread could notice. */
  step(): void {
    this.#checkLength();
    const position = this.stage.positions.current();
    if (position !== NOWHERE) this.#position = position;
    const pauseMs = this.#polling.pauseMs();
    if (pauseMs > 0) {
      this.#scheduled((scheduler) => scheduler.giveWay(pauseMs * UNITS_PER_MS));
      this.onPause?.();
    } else if (!this.#isJustChosen) {
      this.#scheduled((scheduler) => scheduler.step(Kind.Write, 0));
    }
    this.useTurn();
    this.log(Action.Step);
  }

  /** Others may come between what it does now and its next step. */
  useTurn(): void {
    this.#isJustChosen = false;
  }

  /** After a step that used shared data. */
  saw(values: string, hasWritten: boolean): void {
    this.hasShared = true;
    this.#polling.note(values && `${this.#position} ${values}`, hasWritten);
  }

  /** Until another thread wakes this one, or the time has come. */
  sleep(until: number): void {
    this.#checkLength();
    this.#polling.rest();
    this.#scheduled((scheduler) => {
      this.#isJustChosen = scheduler.sleep(this.stage.thread, Math.max(until - this.now, 1) * UNITS_PER_MS);
    });
  }

  /** Returns false if the time has come first. */
  wait(place: number, until: number): boolean {
    const { board, thread } = this.stage;
    const own = board.addWait(thread, place);
    while (!board.isOver(own) && this.now < until) this.sleep(until);
    if (board.isOver(own)) return true;
    board.endWait(own);
    this.log(Action.TimeOut);
    return false;
  }

  /** Returns how many waits it has ended. */
  notify(place: number, most: number): number {
    const woken = this.stage.board.notify(place, most);
    for (const thread of woken) this.stage.scheduler.wake(thread);
    return woken.length;
  }

  finish(): void {
    this.log(Action.Return);
    try {
      this.stage.scheduler.finish();
    } catch (error) {
      if (error !== HALT) throw error;
    }
  }
}

/** The run that this thread is in. Between runs, all that has been replaced does what it did before. */
export const current = { turns: undefined as Turns | undefined };
