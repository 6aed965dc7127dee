// Runs real threads one at a time, so that a run depends on nothing but its schedule. Each thread has a Scheduler on the
// same buffer, and calls it ahead of whatever others could notice. Waiting and time are simulated.
import { Choice, Kind, MOST_THREADS, type Odds, type Schedule } from "./schedule.js";
import { DIVERGED, MOST_POINTS, Script } from "./script.js";

// Taken now, since the threads that are scheduled have them replaced.
const { notify, store, wait } = Atomics;

export enum Ending {
  None,
  Finished,
  /** Every thread that has not finished waits, with no limit. */
  Deadlock,
  TooLong,
  /** The schedule belongs to another program, or this one does not repeat itself. */
  Diverged,
  Halted,
}

/** Unwinds a thread whose run is over. */
export const HALT: object = Object.freeze({ message: "The scheduler has ended this run" });

const enum Status {
  Finished,
  Ready,
  /** It has paused briefly, and any store may be what it is waiting for. */
  Napping,
  Waiting,
}

const enum Word {
  Threads,
  Ending,
  /** The rest have a word for each thread. */
  Turn = 16,
  Status = Turn + MOST_THREADS,
  Awaited = Status + MOST_THREADS,
  WasWoken = Awaited + MOST_THREADS,
  End = WasWoken + MOST_THREADS,
}

/** In milliseconds: the present, and then each thread's deadline. */
const enum Time {
  Now,
  Deadlines,
  End = Deadlines + MOST_THREADS,
}

const HEADER_BYTES = Time.End * 8 + Word.End * 4;
const LONGEST_NAP_MS = 2;
/** Threads that all wait take turns no more often than this. */
const SLICE_MS = 0.5;
/** How many naps a thread that lingers takes in a row. */
const LINGER_NAPS = 14;
const OUTWAIT_NAPS = 700;
const MOST_IDLE_LOADS = 64;

const NOBODY = -1;
const choiceOf = (thread: number): number => 2 << thread;

export class Scheduler {
  static createBuffer(): SharedArrayBuffer {
    return new SharedArrayBuffer(HEADER_BYTES + Script.BYTES);
  }

  readonly script: Script;
  readonly #times: Float64Array;
  readonly #words: Int32Array;
  readonly #self: number;
  #napsLeft = 0;
  /** It has napped with no other thread running meanwhile, so its loads find what they found before. */
  #isIdle = false;
  #idleLoads = 0;

  /** `self` is the number of the calling thread. One that only directs the others has none. */
  constructor(buffer: SharedArrayBuffer, self: number = NOBODY) {
    this.#times = new Float64Array(buffer, 0, Time.End);
    this.#words = new Int32Array(buffer, Time.End * 8, Word.End);
    this.script = new Script(buffer, HEADER_BYTES);
    this.#self = self;
  }

  get now(): number {
    return this.#times[Time.Now];
  }

  get ending(): Ending {
    return this.#words[Word.Ending];
  }

  // For the director, while no thread is in a run.

  /** The threads may call `awaitTurn` once this has returned. */
  prepare(threads: number, plan: Schedule | Odds, now = 0): void {
    const words = this.#words.fill(0).fill(NOBODY, Word.Awaited, Word.WasWoken);
    words.fill(Status.Ready, Word.Status, Word.Status + threads);
    words[Word.Threads] = threads;
    this.#times[Time.Now] = now;
    this.script.load(plan);
  }

  start(): void {
    const [first, ...others] = this.#inOrder().filter((thread) => this.#statusOf(thread) === Status.Ready);
    const choices = others.reduce((bits, thread) => bits | choiceOf(thread), 0);
    const choice = this.script.decide(first, Kind.Switch, 0, choices, choices);
    if (choice === DIVERGED) this.#end(Ending.Diverged);
    else this.#handTo(choice === Choice.Default ? first : choice - 1);
  }

  /** Gives `Ending.None` if the time, which is real, is up first. */
  awaitEnding(ms = Infinity): Ending {
    while (this.ending === Ending.None && wait(this.#words, Word.Ending, Ending.None, ms) !== "timed-out");
    return this.ending;
  }

  hasFinished(thread: number): boolean {
    return this.#statusOf(thread) === Status.Finished;
  }

  /** Ends the run. Each thread throws `HALT` from the call that it is in, or from its next. */
  halt(): void {
    if (this.ending === Ending.None) this.#end(Ending.Halted);
  }

  // For the threads.

  awaitTurn(): void {
    const turn = Word.Turn + this.#self;
    while (wait(this.#words, turn, 0) !== "not-equal");
    this.#words[turn] = this.#napsLeft = 0;
    this.#isIdle = false;
    if (this.ending !== Ending.None) throw HALT;
  }

  /** Ahead of an access. `faults` has a bit for each that could strike here. Returns the one that does, or 0. */
  step(kind: Kind.Read | Kind.Write, place: number, faults = 0): number {
    // Not without end, in case it goes on loading and never naps again.
    if (this.#isIdle && kind === Kind.Read && this.#idleLoads++ < MOST_IDLE_LOADS) return 0;
    const choice = this.#decide(kind, place, this.#ableToRun() | faults, 0);
    if (choice >= Choice.FirstFault) return choice;
    if (choice !== Choice.Default) this.#switchTo(choice - 1);
    if (kind === Kind.Write) this.#endNaps();
    return 0;
  }

  /** One of some values, from 0. There may be up to `MOST_THREADS`. */
  choose(place: number, count: number): number {
    return this.#decide(Kind.Value, place, (1 << count) - 2, 0);
  }

  /** Returns whether another thread woke it, by naming the same place. A place is never negative. */
  sleep(place: number, ms: number): boolean {
    const [words, self, isNap] = [this.#words, this.#self, ms <= LONGEST_NAP_MS];
    words[Word.Status + self] = isNap ? Status.Napping : Status.Waiting;
    words[Word.Awaited + self] = place;
    words[Word.WasWoken + self] = 0;
    this.#times[Time.Deadlines + self] = this.now + ms;
    const next = isNap && this.#napsLeft-- > 0 ? self : this.#chooseNext(isNap);
    if (next !== self) this.#switchTo(next);
    else this.#resume(self);
    this.#isIdle = next === self && isNap;
    this.#idleLoads = 0;
    return words[Word.WasWoken + self] !== 0;
  }

  /** For a thread that seems to be polling. Time passes, the next thread runs, and any other order is a preemption. */
  giveWay(ms: number): void {
    this.#times[Time.Now] += ms;
    const isDue = (thread: number): boolean =>
      this.#statusOf(thread) === Status.Ready || this.#deadlineOf(thread) <= this.now;
    const next = this.#inOrder().find(isDue) ?? this.#self;
    const choice = this.#decide(Kind.Switch, 0, (this.#ableToRun() | choiceOf(this.#self)) & ~choiceOf(next), 0);
    const chosen = choice === Choice.Default ? next : choice - 1;
    if (chosen !== this.#self) this.#switchTo(chosen);
  }

  /** Returns how many threads it woke. */
  wake(place: number, most = Infinity): number {
    const words = this.#words;
    const sleepers = this.#inOrder().filter(
      (thread) => this.#statusOf(thread) >= Status.Napping && words[Word.Awaited + thread] === place,
    );
    const woken = sleepers.slice(0, most);
    for (const thread of woken) {
      words[Word.Status + thread] = Status.Ready;
      words[Word.WasWoken + thread] = 1;
    }
    return woken.length;
  }

  /** The thread takes no further part in the run. */
  finish(): void {
    this.#words[Word.Status + this.#self] = Status.Finished;
    if (this.#inOrder().some((thread) => !this.hasFinished(thread))) this.#handTo(this.#chooseNext(false));
    else this.#end(this.script.isComplete ? Ending.Finished : Ending.Diverged);
  }

  #statusOf(thread: number): Status {
    return this.#words[Word.Status + thread];
  }

  #deadlineOf(thread: number): number {
    return this.#statusOf(thread) === Status.Finished ? Infinity : this.#times[Time.Deadlines + thread];
  }

  /** From the next thread round to this one. */
  #inOrder(): number[] {
    const [threads, order] = [this.#words[Word.Threads], [] as number[]];
    for (let i = 1; i <= threads; i++) order.push((this.#self + i) % threads);
    return order;
  }

  /** The choices of the other threads that are ready, or whose time could be up. */
  #ableToRun(): number {
    let choices = 0;
    for (let thread = this.#words[Word.Threads] - 1; thread >= 0; thread--) {
      const isAble = this.#statusOf(thread) === Status.Ready || this.#deadlineOf(thread) !== Infinity;
      if (isAble && thread !== this.#self) choices |= choiceOf(thread);
    }
    return choices;
  }

  #endNaps(): void {
    this.#isIdle = false;
    for (let at = Word.Status + this.#words[Word.Threads] - 1; at >= Word.Status; at--) {
      if (this.#words[at] === Status.Napping) this.#words[at] = Status.Ready;
    }
  }

  /** Who runs after this thread has stopped. Only a nap is over soon enough for any other order to count as a preemption. */
  #chooseNext(isNap: boolean): number {
    const order = this.#inOrder();
    const ready = order.filter((thread) => this.#statusOf(thread) === Status.Ready);
    const due = (thread: number): number => this.#deadlineOf(thread) - (thread === this.#self ? SLICE_MS : 0);
    const next = ready[0] ?? order.reduce((best, thread) => (due(thread) < due(best) ? thread : best));
    if (ready.length === 0 && due(next) === Infinity) this.#fail(Ending.Deadlock);
    if (next === this.#self && this.#isIdle) return (this.#decide(Kind.Switch, 0, 0, 0), next);

    const mayExpire = this.#deadlineOf(this.#self) !== Infinity && next !== this.#self;
    const staying = !mayExpire ? 0 : isNap ? (1 << Choice.Linger) | (1 << Choice.Outwait) : choiceOf(this.#self);
    const free = isNap ? 0 : ready.slice(1).reduce((bits, thread) => bits | choiceOf(thread), 0);
    const choice = this.#decide(Kind.Switch, 0, (this.#ableToRun() | staying) & ~choiceOf(next), free);
    if (choice < Choice.Linger) return choice === Choice.Default ? next : choice - 1;
    this.#napsLeft = choice === Choice.Linger ? LINGER_NAPS : OUTWAIT_NAPS;
    return this.#self;
  }

  #decide(kind: Kind, place: number, choices: number, free: number): number {
    if (this.ending !== Ending.None) throw HALT;
    if (this.script.points === MOST_POINTS) this.#fail(Ending.TooLong);
    const choice = this.script.decide(this.#self, kind, place, choices, free);
    return choice === DIVERGED ? this.#fail(Ending.Diverged) : choice;
  }

  /** A thread that nobody has woken has slept for all of its time. */
  #resume(thread: number): void {
    if (this.#words[Word.Awaited + thread] !== NOBODY && this.#words[Word.WasWoken + thread] === 0) {
      this.#times[Time.Now] = Math.max(this.now, this.#times[Time.Deadlines + thread]);
    }
    this.#words[Word.Awaited + thread] = NOBODY;
    this.#words[Word.Status + thread] = Status.Ready;
  }

  #handTo(thread: number): void {
    this.#resume(thread);
    store(this.#words, Word.Turn + thread, 1); // publishes all that this thread has done
    notify(this.#words, Word.Turn + thread);
  }

  #switchTo(thread: number): void {
    this.#handTo(thread);
    this.awaitTurn();
  }

  #end(ending: Ending): void {
    const unfinished = this.#inOrder().filter((thread) => thread !== this.#self && !this.hasFinished(thread));
    store(this.#words, Word.Ending, ending);
    for (const thread of unfinished) {
      store(this.#words, Word.Turn + thread, 1);
      notify(this.#words, Word.Turn + thread);
    }
    notify(this.#words, Word.Ending);
  }

  #fail(ending: Ending): never {
    this.#end(ending);
    throw HALT;
  }
}
