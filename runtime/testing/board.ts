// What the threads of a run share beside the scheduler: the steps that they have taken, and who waits where.
// Only the thread whose turn it is writes to it, and the hand-over publishes that.
import { MOST_POINTS } from "./scheduler/script.js";

/** Leaves room among the scheduler's points for those at which threads wait. */
export const MOST_STEPS = 50_000;

export const enum Action {
  Step,
  /** The rest are not steps of their own. */
  Retry,
  Wait,
  Await,
  TimeOut,
  Return,
}

export interface Entry {
  readonly thread: number;
  readonly action: Action;
  /** The thread's own number for a position in the code. */
  readonly position: number;
}

const enum Word {
  Ready,
  Outputs,
  Entries,
  Steps,
  Waits,
  VainTurns,
  /** The thread that last got the turn. */
  Running,
  FirstEntry,
  FirstWait = FirstEntry + 3 * 4 * MOST_POINTS,
  FirstVainTurn = FirstWait + 2 * 2 * MOST_POINTS,
  End = FirstVainTurn + MOST_POINTS,
}

/** In place of what a wait was for. */
const OVER = -1;

export class Board {
  static createBuffer(): SharedArrayBuffer {
    return new SharedArrayBuffer(Word.End * 4);
  }

  readonly #words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.#words = new Int32Array(buffer);
  }

  clear(): void {
    this.#words.fill(0, 0, Word.FirstEntry);
  }

  /** Returns how many threads are now ready to begin. */
  addReady(): number {
    return Atomics.add(this.#words, Word.Ready, 1) + 1;
  }

  /** Modules print as they load, when no thread has the turn. */
  addOutput(): number {
    return Atomics.add(this.#words, Word.Outputs, 1);
  }

  get ready(): number {
    return this.#words[Word.Ready];
  }

  get steps(): number {
    return this.#words[Word.Steps];
  }

  get running(): number {
    return this.#words[Word.Running];
  }

  set running(thread: number) {
    this.#words[Word.Running] = thread;
  }

  log(thread: number, action: Action, position: number): void {
    if (action === Action.Step) this.#words[Word.Steps]++;
    this.#words.set([thread, action, position], Word.FirstEntry + 3 * this.#words[Word.Entries]++);
  }

  entries(): Entry[] {
    return Array.from({ length: this.#words[Word.Entries] }, (_, i) => {
      const [thread, action, position] = this.#words.subarray(Word.FirstEntry + 3 * i);
      return { thread, action, position };
    });
  }

  /** The thread that was chosen at this point only went back to sleep. */
  addVainTurn(point: number): void {
    this.#words[Word.FirstVainTurn + this.#words[Word.VainTurns]++] = point;
  }

  vainTurns(): Int32Array {
    return this.#words.subarray(Word.FirstVainTurn, Word.FirstVainTurn + this.#words[Word.VainTurns]);
  }

  /** Returns the number of the wait. */
  addWait(thread: number, place: number): number {
    const wait = Word.FirstWait + 2 * this.#words[Word.Waits]++;
    this.#words.set([place, thread], wait);
    return wait;
  }

  isOver(wait: number): boolean {
    return this.#words[wait] === OVER;
  }

  endWait(wait: number): void {
    this.#words[wait] = OVER;
  }

  /** Ends the oldest waits at a place, and returns the thread of each. */
  notify(place: number, most: number): number[] {
    const [words, threads] = [this.#words, [] as number[]];
    for (let wait = Word.FirstWait; wait < Word.FirstWait + 2 * words[Word.Waits] && threads.length < most; wait += 2) {
      if (words[wait] !== place) continue;
      this.endWait(wait);
      threads.push(words[wait + 1]);
    }
    return threads;
  }
}
