// The options of `explore`, checked and with their defaults.
import { AtomicError, describe } from "../errors.js";
import { environmentVariable } from "../host.js";
import { MOST_STEPS } from "./board.js";
import { parseSchedule, type Schedule } from "./scheduler/schedule.js";

export interface ExploreOptions {
  /** How often one schedule may interrupt a thread that could go on. Defaults to 2, and may be `Infinity`. */
  preemptions?: number;
  /** Stops an exhaustive search early. Defaults to 10,000, and reaching that prints a warning. */
  maxSchedules?: number;
  /** Draws schedules at random from this seed. Defaults to 1 if `runs` is given. */
  seed?: number;
  /** How many schedules to draw at random. Defaults to 1,000 if `seed` is given. */
  runs?: number;
  /** Runs only this schedule, which a failure has printed. */
  replay?: string;
  /** A schedule with more steps is taken never to end. Defaults to 10,000. */
  maxSteps?: number;
  /** The same for a single step that takes longer, in real time. Defaults to 3,000. */
  stepTimeoutMs?: number;
  /** Stops the search between two schedules. It then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface Limits {
  readonly maxSteps: number;
  readonly stepTimeoutMs: number;
}

export interface Plan extends Limits {
  readonly preemptions: number;
  readonly maxSchedules: number;
  readonly random: { readonly seed: number; readonly runs: number } | undefined;
  readonly replay: Schedule | undefined;
}

const RANGES: Record<string, readonly [least: number, most: number]> = {
  preemptions: [0, Infinity],
  maxSchedules: [1, Infinity],
  seed: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  runs: [1, Infinity],
  maxSteps: [1, MOST_STEPS],
  stepTimeoutMs: [1, Infinity],
};
const NAMES = [...Object.keys(RANGES), "replay", "signal"];

const badOption = (message: string): AtomicError => new AtomicError("BAD_ARGUMENT", message);

function checkOption(name: string, value: unknown): void {
  if (!NAMES.includes(name)) throw badOption(`explore() has no option ${name}. It has ${NAMES.join(", ")}.`);
  if (value === undefined || !(name in RANGES)) return;
  const [least, most] = RANGES[name];
  if (typeof value === "number" && value === Math.floor(value) && value >= least && value <= most) return;
  const range = least < 0 ? "" : most === Infinity ? `, ${least} or more` : ` from ${least} to ${most}`;
  throw badOption(`${name} is ${describe(value)}. Give a whole number${range}.`);
}

function scheduleIn(text: unknown, source: string): Schedule | undefined {
  const schedule = typeof text === "string" ? parseSchedule(text.trim()) : undefined;
  if (text === undefined || schedule !== undefined) return schedule;
  throw badOption(`${source} is ${describe(text)}, which is not a schedule. Copy it from the last line of a failure.`);
}

export const scheduleInEnvironment = (): Schedule | undefined =>
  scheduleIn(environmentVariable("TS_ATOMIC_REPLAY"), "TS_ATOMIC_REPLAY");

export function planFor(options: ExploreOptions): Plan {
  if (typeof options !== "object" || options === null) {
    throw badOption(`The options of explore() are ${describe(options)}. Pass an object, such as { preemptions: 3 }.`);
  }
  for (const [name, value] of Object.entries(options)) checkOption(name, value);
  const { preemptions = 2, maxSchedules = 10_000, seed, runs, maxSteps = 10_000, stepTimeoutMs = 3000 } = options;
  const isRandom = (seed ?? runs) !== undefined;
  if (isRandom && (options.preemptions ?? options.maxSchedules) !== undefined) {
    throw badOption("seed and runs draw schedules at random, with no bound. Leave out preemptions and maxSchedules.");
  }
  return {
    preemptions: Math.min(preemptions, maxSteps),
    maxSchedules,
    random: isRandom ? { seed: seed ?? 1, runs: runs ?? 1000 } : undefined,
    replay: scheduleIn(options.replay, "replay"),
    maxSteps,
    stepTimeoutMs,
  };
}
