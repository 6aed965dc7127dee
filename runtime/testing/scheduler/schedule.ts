// A run is a series of points, at each of which the scheduler makes a choice. Left alone it takes choice 0, and lets
// the current thread go on for as long as it can. So a schedule need only list where it departs from that.

export const MOST_THREADS = 8;

/** Choices 1 to `MOST_THREADS` name a thread, or at a point of `Kind.Value` one of the values. */
export enum Choice {
  Default = 0,
  /** A thread that waits for another keeps its turn until it is through with spinning. */
  Linger = MOST_THREADS + 1,
  /** It keeps its turn until it has lost patience altogether. */
  Outwait,
  /** This and those above are faults, which mean whatever the thread that offered them makes of them. */
  FirstFault,
}

export enum Kind {
  Read,
  Write,
  /** The thread has stopped, for now or for good. */
  Switch,
  /** A load may see one of several values. */
  Value,
}

export interface Point {
  readonly thread: number;
  readonly kind: Kind;
  /** What is read or written. */
  readonly place: number;
  /** A bit for each choice other than the default, and the same for those that are no preemption. */
  readonly choices: number;
  readonly free: number;
}

export type Schedule = readonly (readonly [point: number, choice: number])[];

/** How a schedule is drawn as it runs. Each chance is for one point. */
export interface Odds {
  readonly seed: number;
  readonly preemption: number;
  readonly staleValue: number;
  readonly fault: number;
  readonly mostFaults: number;
}

export const choicesIn = (bits: number): number[] =>
  Array.from({ length: 32 - Math.clz32(bits) }, (_, choice) => choice).filter((choice) => bits & (1 << choice));

export const formatSchedule = (schedule: Schedule): string =>
  schedule.map((departure) => departure.join(":")).join(",") || "default";

/** Undefined if `formatSchedule` could not have written the text. */
export function parseSchedule(text: string): Schedule | undefined {
  if (text === "default") return [];
  if (!/^\d{1,9}:[1-9]\d?(,\d{1,9}:[1-9]\d?)*$/.test(text)) return undefined;
  const schedule = text.split(",").map((departure) => departure.split(":").map(Number) as [number, number]);
  return schedule.every(([point, choice], i) => choice < 31 && (i === 0 || point > schedule[i - 1][0]))
    ? schedule
    : undefined;
}

/** A well-mixed 32-bit hash, by which a counter becomes a random sequence. */
export function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  value = Math.imul(value ^ (value >>> 15), 0x846ca68b);
  return (value ^ (value >>> 16)) >>> 0;
}
