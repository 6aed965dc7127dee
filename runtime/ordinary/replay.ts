// Generators and native iterators cannot be rewound. After a rollback they give again what the scope took from them,
// where that is sure to be what they would have given. Otherwise they are spoiled, and any further use throws.
import { active, Cause, Flag, restart, tx } from "../descriptor.js";
import { type Callable, mark } from "../marks.js";
import { engine } from "../transaction/current.js";
import { birthMark, disownSince, isYoungest } from "../transaction/births.js";
import { journalHoldsOnly, journalLength, record, scopeStamp } from "../transaction/journal.js";
import { observing, probe, Read } from "../transaction/probes.js";
import { maps, sets } from "./collections.js";
import { flushEvery, rebuildCount } from "./deletions.js";
import { refuse } from "./refusal.js";

interface Step {
  readonly method: Callable;
  readonly argument: unknown;
  readonly threw: boolean;
  readonly outcome: unknown;
}

/** The steps that one scope took with one iterator. */
interface Run {
  steps: Step[];
  replayable: boolean;
  stamp: number;
  readonly rebuilds: number;
}

interface History {
  readonly source: Source;
  run: Run | undefined;
  /** The steps to give again, the next one last. */
  readonly owed: Step[];
  spoiled: boolean;
  /** The runs of suspended transactions, the latest first. */
  parked?: ParkedRun[];
  /** The count of rebuilds at which `owed` is good, for an iterator over a Map or Set. */
  rebuilds?: number;
}

/** What a step can depend on. */
export const enum Source {
  /** An array, a string or the like. */
  Sequence,
  Map,
  Set,
  /** A generator's body. */
  Code,
}

const LONGEST_RUN = 1 << 18;

class Carrier {
  constructor(target: object) {
    return target;
  }
}

/** Puts a private field on the iterator. A WeakMap would keep every short-lived history until a full collection. */
class Tracked extends Carrier {
  readonly #history: History;

  constructor(iterator: object, history: History) {
    super(iterator);
    this.#history = history;
  }

  static historyOf(iterator: object): History | undefined {
    return #history in iterator ? iterator.#history : undefined;
  }
}

/** About the generator step that is running. */
const current = { running: false, tainted: false, touchedBefore: false };

/** Says that the running generator depends on more than its own variables. */
export function readsOutside(): void {
  if (!current.running || current.tainted || !active()) return;
  // Others may write before an async transaction runs again.
  if (observing() || !journalHoldsOnly(undoRun)) {
    current.tainted = true;
  } else if (tx.touched) {
    // The flag is borrowed to see whether this step reads shared data, so what was read before is checked first.
    if (!engine.validate()) restart(Cause.Conflict);
    current.touchedBefore = true;
    tx.touched = false;
  }
}

/** Says that the running generator has done something that a replay would leave out. */
export function preventReplay(): void {
  current.tainted = true;
}

export function undoRun(iterator: object, run: Run, outer: Run | undefined): void {
  const history = Tracked.historyOf(iterator) as History;
  history.run = outer;
  if (!run.replayable) history.spoiled = true;
  if (history.rebuilds !== undefined) history.rebuilds = Math.min(history.rebuilds, run.rebuilds);
  for (let i = run.steps.length - 1; i >= 0; i--) history.owed.push(run.steps[i]);
  interceptAll(iterator, history.source);
}

/** The run of a transaction that is suspended at an await. Anyone else who takes a step undoes it first. */
class ParkedRun {
  isUndone = false;

  constructor(
    private readonly iterator: object,
    private readonly history: History,
    private readonly run: Run,
    private readonly outer: Run | undefined,
  ) {}

  resume(): void {
    this.#leave();
    record(undoRun, this.iterator, this.run, this.outer);
    // Steps go on in the same run, or each await would have one more to park.
    this.run.stamp = scopeStamp();
    this.history.run = this.run;
  }

  undo(): void {
    if (this.isUndone) return;
    this.isUndone = true;
    this.#leave();
    undoRun(this.iterator, this.run, this.outer);
  }

  #leave(): void {
    this.history.parked = this.history.parked?.filter((other) => other !== this);
  }
}

export function parkRun(iterator: object, run: Run, outer: Run | undefined): ParkedRun {
  const history = Tracked.historyOf(iterator) as History;
  const parked = new ParkedRun(iterator, history, run, outer);
  (history.parked ??= []).push(parked);
  interceptAll(iterator, history.source);
  return parked;
}

function interceptAll(iterator: object, source: Source): void {
  for (const name of ["next", "return", "throw"]) intercept(iterator, name, source);
}

/** Code outside transactions calls the methods with no help from the compiler. */
function intercept(iterator: object, name: string, source: Source): void {
  const method = (iterator as Record<string, unknown>)[name];
  if (typeof method !== "function" || Object.hasOwn(iterator, name)) return;
  const value = mark((argument: unknown) => step(iterator, method as Callable, argument, source));
  Reflect.defineProperty(iterator, name, { value, writable: true, configurable: true });
}

function spoiled(): never {
  refuse(
    "advanced this iterator or generator and was then rolled back, and those steps can be neither undone nor replayed",
    undefined,
    "Make it inside the transaction, or take its values before the transaction begins.",
  );
}

function replay(history: History, method: Callable, argument: unknown, source: Source): Step {
  const owed = history.owed.at(-1) as Step;
  const differs = owed.method !== method || (source === Source.Code && !Object.is(owed.argument, argument));
  if (differs || (history.rebuilds ?? rebuildCount()) !== rebuildCount()) spoiled();
  return history.owed.pop() as Step;
}

function runOf(iterator: object, history: History): Run {
  if (history.run !== undefined && history.run.stamp === scopeStamp()) return history.run;
  const run = { steps: [], replayable: true, stamp: scopeStamp(), rebuilds: rebuildCount() };
  record(undoRun, iterator, run, history.run);
  return (history.run = run);
}

function take(iterator: object, method: Callable, argument: unknown): Step {
  try {
    return { method, argument, threw: false, outcome: method.call(iterator, argument) };
  } catch (outcome) {
    return { method, argument, threw: true, outcome };
  }
}

/** Takes a step of a generator, and finds whether it could be replayed. */
function observe(iterator: object, method: Callable, argument: unknown, run: Run): Step {
  const { running, touchedBefore } = current;
  const { touched } = tx;
  const length = journalLength();
  const births = birthMark();
  current.running = true;
  current.tainted = current.touchedBefore = false;
  const taken = take(iterator, method, argument);
  const readShared = tx.touched && (current.touchedBefore || !touched);
  if (current.tainted || readShared || tx.flags & Flag.Doomed || journalLength() !== length) {
    run.replayable = false;
  }
  if (run.replayable) disownSince(births);
  tx.touched ||= touched;
  current.running = running;
  current.touchedBefore = touchedBefore;
  preventReplay();
  return taken;
}

const ARRAY_ITERATOR = Object.getPrototypeOf([].values()) as object;
/** What the array iterators that async transactions have made go through. */
const arrays = new WeakMap<object, object>();

export function iterates<T extends object>(iterator: T, array: object): T {
  if (observing()) arrays.set(iterator, array);
  return iterator;
}

/** A native iterator does not tell whose it is. */
function probeSource(iterator: object, source: Source): void {
  if (source === Source.Code || (source === Source.Sequence && Object.getPrototypeOf(iterator) !== ARRAY_ITERATOR))
    return;
  const array = arrays.get(iterator);
  if (array !== undefined) return probe(Read.Contents, array);
  refuse(
    "that can await advanced an iterator that was made outside it, so a change to its collection could not be noticed",
    undefined,
    "Make it inside the transaction, or take its values before the transaction begins.",
  );
}

/** Calls `next`, `return` or `throw`, inside a transaction or outside. */
export function step(iterator: object, method: Callable, argument: unknown, source: Source): unknown {
  if (observing() && active()) probeSource(iterator, source);
  let history = Tracked.historyOf(iterator);
  if (history?.parked !== undefined) for (const parked of history.parked) parked.undo();
  if (history?.spoiled) spoiled();
  const logs = active() && !isYoungest(iterator);
  if (history === undefined) {
    if (!logs) return method.call(iterator, argument);
    new Tracked(iterator, (history = { source, run: undefined, owed: [], spoiled: false }));
  }
  // Replaying both this iterator and a generator that drives it would give each value twice.
  preventReplay();
  const run = logs ? runOf(iterator, history) : undefined;
  let taken: Step;
  if (history.owed.length !== 0) {
    taken = replay(history, method, argument, source);
  } else if (source === Source.Code && run?.replayable) {
    taken = observe(iterator, method, argument, run);
  } else {
    if (source === Source.Map || source === Source.Set) {
      // A native iterator does not tell whose it is, and knows nothing of pending deletions.
      flushEvery(source === Source.Map ? maps : sets);
      history.rebuilds = rebuildCount();
    }
    taken = take(iterator, method, argument);
  }
  if (run?.replayable && run.steps.push(taken) > LONGEST_RUN) {
    run.replayable = false;
    run.steps = [];
  }
  if (taken.threw) throw taken.outcome;
  return taken.outcome;
}
