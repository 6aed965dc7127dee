// Which schedules to run: all of them within some bounds, or some at random.
import { Choice, choicesIn, Kind, type Odds, type Point, type Schedule, scramble } from "./schedule.js";

/** How often one schedule may depart from the default. Few bugs need more than two preemptions. */
export interface Bounds {
  readonly preemptions: number;
  readonly staleValues: number;
  readonly faults: number;
}

interface Candidate {
  readonly parent: Candidate | undefined;
  readonly point: number;
  readonly choice: number;
  readonly left: Bounds;
}

/** The threads that have read a place and written it, in any run, and the preemptions that wait until they conflict. */
interface Use {
  readers: number;
  writers: number;
  postponed: Candidate[];
}

const isContended = ({ readers, writers }: Use): boolean =>
  writers !== 0 && ((readers | writers) & ((readers | writers) - 1)) !== 0;

const sumOf = ({ preemptions, staleValues, faults }: Bounds): number => preemptions + staleValues + faults;

function scheduleOf({ parent, point, choice }: Candidate): Schedule {
  return parent === undefined ? [] : [...scheduleOf(parent), [point, choice]];
}

function costOf({ kind, free }: Point, choice: number): keyof Bounds | undefined {
  if (choice >= Choice.FirstFault) return "faults";
  if (kind === Kind.Value) return "staleValues";
  return free & (1 << choice) ? undefined : "preemptions";
}

/**
 * Yields each schedule within the bounds, and is sent the trace of its run. Those with fewer departures come first.
 * A preemption ahead of a place that no other thread conflicts on is as good as one after it, and is left out.
 */
export function* exhaustively(bounds: Bounds): Generator<Schedule, void, readonly Point[]> {
  const uses = new Map<number, Use>();
  /** By how much of the bounds they have used. */
  const queues = Array.from({ length: sumOf(bounds) + 1 }, (): Candidate[] => []);
  const enqueue = (candidate: Candidate): number => queues[sumOf(bounds) - sumOf(candidate.left)].push(candidate);
  const dequeue = (): Candidate | undefined => queues.find((queue) => queue.length > 0)?.pop();

  function noteAccess({ thread, kind, place }: Point): Use {
    let use = uses.get(place);
    if (use === undefined) uses.set(place, (use = { readers: 0, writers: 0, postponed: [] }));
    if (kind === Kind.Write) use.writers |= 1 << thread;
    else use.readers |= 1 << thread;
    if (use.postponed.length > 0 && isContended(use)) use.postponed.splice(0).forEach(enqueue);
    return use;
  }

  for (
    let run: Candidate | undefined = { parent: undefined, point: -1, choice: 0, left: bounds };
    run;
    run = dequeue()
  ) {
    const parent: Candidate = run;
    const { left } = parent;
    const leftAfter = (cost: keyof Bounds): Bounds => ({ ...left, [cost]: left[cost] - 1 });
    const after = {
      preemptions: leftAfter("preemptions"),
      staleValues: leftAfter("staleValues"),
      faults: leftAfter("faults"),
    };

    (yield scheduleOf(parent)).forEach((at, point) => {
      const use = at.kind === Kind.Read || at.kind === Kind.Write ? noteAccess(at) : undefined;
      if (point <= parent.point || (sumOf(left) === 0 && at.free === 0)) return;
      for (const choice of choicesIn(at.choices)) {
        const cost = costOf(at, choice);
        if (cost !== undefined && left[cost] === 0) continue;
        const candidate = { parent, point, choice, left: cost === undefined ? left : after[cost] };
        if (cost === "preemptions" && use !== undefined && !isContended(use)) use.postponed.push(candidate);
        else enqueue(candidate);
      }
    });
  }
}

/** Runs differ in their odds too, since one bug needs long stretches undisturbed and another many switches. */
export function oddsFor(seed: number, mostFaults = 0): Odds {
  const bits = scramble(seed);
  return {
    seed,
    preemption: [0.4, 0.12, 0.04, 0.012][bits & 3],
    staleValue: [0.7, 0.5, 0.25, 0.1][(bits >> 2) & 3],
    fault: [0.03, 0.01, 0.004, 0.001][(bits >> 4) & 3],
    mostFaults,
  };
}
