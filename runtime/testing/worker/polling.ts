// Tells when a thread is going round a loop that only another can end. Left to run, it would never let that one.

/** Steps in a row that learn nothing new. */
const MOST_REPEATS = 3;
/** A loop that counts its rounds never repeats itself, so any thread gives way after this many steps. */
const MOST_STEPS_IN_A_ROW = 256;
const LONGEST_PAUSE_MS = 1024;

export class Polling {
  readonly #seen = new Set<string>();
  #last = "";
  #repeats = 0;
  #steps = 0;
  #pauseMs = 1;

  /** `sight` is where the step was taken and what it read, or empty if it read nothing. */
  note(sight: string, hasWritten: boolean): void {
    const isRepeat = sight !== "" && (sight === this.#last || (!hasWritten && this.#seen.has(sight)));
    if (hasWritten && !isRepeat) this.#seen.clear();
    if (!isRepeat) this.#pauseMs = 1;
    this.#repeats = isRepeat ? this.#repeats + 1 : 0;
    this.#seen.add((this.#last = sight));
  }

  /** Ahead of each step: for how long the thread should first give way, or 0. It grows, so that timers get their turn. */
  pauseMs(): number {
    if (this.#repeats < MOST_REPEATS && ++this.#steps <= MOST_STEPS_IN_A_ROW) return 0;
    this.#repeats = this.#steps = 0;
    return (this.#pauseMs = Math.min(this.#pauseMs * 2, LONGEST_PAUSE_MS));
  }

  /** The thread has slept. Its steps still count, or two that keep waking each other could starve a third. */
  rest(): void {
    this.#repeats = 0;
  }
}
