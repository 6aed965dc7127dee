// The choices of one run, in memory that all its threads share: those that are planned, and the record of the points.
import { Choice, choicesIn, Kind, type Odds, type Point, type Schedule, scramble } from "./schedule.js";

/** A run that takes more is taken never to end. */
export const MOST_POINTS = 1 << 17;
const FAULTS = -1 << Choice.FirstFault;
/** The chance that a random run departs from the default where a thread stops. */
const AT_SWITCHES = 0.25;

const enum Word {
  Points,
  /** How many departures the schedule has, and how many of them have been taken. */
  Planned,
  Taken,
  IsRandom,
  Random,
  FaultsLeft,
  Departures = 16,
  Record = Departures + 2 * MOST_POINTS,
  End = Record + 4 * MOST_POINTS,
}

const enum Chance {
  Preemption,
  StaleValue,
  Fault,
  Count,
}

/** The planned choice is not among those of its point. */
export const DIVERGED = -1;

export class Script {
  static readonly BYTES: number = Chance.Count * 8 + Word.End * 4;

  readonly #chances: Float64Array;
  readonly #words: Int32Array;

  constructor(buffer: SharedArrayBuffer, offset: number) {
    this.#chances = new Float64Array(buffer, offset, Chance.Count);
    this.#words = new Int32Array(buffer, offset + Chance.Count * 8, Word.End);
  }

  load(plan: Schedule | Odds): void {
    const words = this.#words.fill(0, 0, Word.Departures);
    if ("seed" in plan) {
      words[Word.IsRandom] = 1;
      words[Word.Random] = scramble(plan.seed);
      words[Word.FaultsLeft] = plan.mostFaults;
      this.#chances.set([plan.preemption, plan.staleValue, plan.fault]);
    } else {
      words[Word.Planned] = plan.length;
      words.set(plan.flat(), Word.Departures);
    }
  }

  get points(): number {
    return this.#words[Word.Points];
  }

  /** Whether the run has come by every point of its schedule. */
  get isComplete(): boolean {
    return this.#words[Word.Taken] >= this.#words[Word.Planned];
  }

  /** Records a point, and makes its choice. */
  decide(thread: number, kind: Kind, place: number, choices: number, free: number): number {
    const words = this.#words;
    const point = words[Word.Points]++;
    const at = Word.Record + point * 4;
    words[at] = (thread << 8) | kind;
    words[at + 1] = place;
    words[at + 2] = choices;
    words[at + 3] = free;

    const next = Word.Departures + words[Word.Taken] * 2;
    let choice: number = Choice.Default;
    if (words[Word.IsRandom]) choice = choices === 0 ? Choice.Default : this.#draw(kind, choices, free);
    else if (!this.isComplete && words[next] === point) choice = words[next + 1];
    if (choice === Choice.Default) return choice;
    words[next] = point;
    words[next + 1] = choice;
    words[Word.Taken]++;
    return choices & (1 << choice) ? choice : DIVERGED;
  }

  #random(): number {
    return scramble((this.#words[Word.Random] = (this.#words[Word.Random] + 0x9e3779b9) | 0)) / 2 ** 32;
  }

  #pick(bits: number): number {
    const choices = choicesIn(bits);
    return choices[Math.floor(this.#random() * choices.length)] ?? Choice.Default;
  }

  #draw(kind: Kind, choices: number, free: number): number {
    if (choices & FAULTS && this.#words[Word.FaultsLeft] > 0 && this.#random() < this.#chances[Chance.Fault]) {
      this.#words[Word.FaultsLeft]--;
      return this.#pick(choices & FAULTS);
    }
    if (kind === Kind.Switch && this.#random() >= AT_SWITCHES) return this.#pick(free | (1 << Choice.Default));
    const chance =
      kind === Kind.Switch ? 1 : this.#chances[kind === Kind.Value ? Chance.StaleValue : Chance.Preemption];
    return this.#random() < chance ? this.#pick(choices & ~FAULTS) : Choice.Default;
  }

  /** What was run, which repeats the run even if it was drawn at random. */
  schedule(): Schedule {
    const words = this.#words.subarray(Word.Departures);
    return Array.from({ length: this.#words[Word.Taken] }, (_, i) => [words[i * 2], words[i * 2 + 1]]);
  }

  trace(): Point[] {
    const [words, trace] = [this.#words, [] as Point[]];
    for (let at = Word.Record; at < Word.Record + this.points * 4; at += 4) {
      const [thread, kind] = [words[at] >> 8, words[at] & 255];
      trace.push({ thread, kind, place: words[at + 1], choices: words[at + 2], free: words[at + 3] });
    }
    return trace;
  }
}
