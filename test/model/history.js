// Judges a run. It must have one order of all attempts that keeps to real time and in which each reads what the
// committed ones before it wrote. That is strict serialisability for those that commit, and opacity with the rest.
import { attemptsIn } from "./attempts.js";

const VARIABLES = 4;

/** Whether the attempts have such an order. `precedes` tells what real time demands. */
export function isSerializable(attempts, precedes) {
  const predecessors = attempts.map((one) => attempts.flatMap((other, i) => (precedes(other, one) ? i : [])));
  const deadEnds = new Set();

  function extend(placedBefore, values) {
    const placed = [...placedBefore];
    const isFree = (i) => !placed[i] && predecessors[i].every((other) => placed[other]);
    const fits = (i) => isFree(i) && attempts[i].reads.every(([variable, value]) => values[variable] === value);
    const changesNothing = (i) => attempts[i].fate === "aborted" || attempts[i].writes.length === 0;
    // Placing these as early as they fit can close no door.
    for (let i; (i = attempts.findIndex((_, i) => changesNothing(i) && fits(i))) >= 0;) placed[i] = true;
    if (placed.every(Boolean)) return true;

    const key = `${placed.map(Number).join("")} ${values}`;
    if (deadEnds.has(key)) return false;
    deadEnds.add(key);
    return attempts.some(({ fate, writes, needsNoPlace }, i) => {
      if (changesNothing(i) || !isFree(i)) return false;
      const next = placed.with(i, true);
      if (fate === "unknown" && (needsNoPlace || fits(i)) && extend(next, values)) return true;
      return fits(i) && extend(next, Object.assign([...values], Object.fromEntries(writes)));
    });
  }

  return extend(
    attempts.map(() => false),
    Array(VARIABLES).fill(0),
  );
}

/**
 * An attempt may read garbage, for as long as it shows nothing of that, where loads are reordered and where a readonly
 * field, which has no barrier, may have been recycled.
 */
const isSandboxed = ({ storage, collects }, memory) =>
  memory === "weak" || (collects && (storage === "boxes" || storage === "handles"));

function keepToExposed(attempts) {
  return attempts.flatMap((attempt) => {
    if (attempt.fate === "committed") return attempt;
    const shown = { ...attempt, fate: "aborted", reads: attempt.reads.slice(0, attempt.exposed) };
    return attempt.fate === "aborted" || attempt.writes.length === 0
      ? shown
      : [shown, { ...attempt, needsNoPlace: true }];
  });
}

function describe({ thread, fate, reads, writes, start, end }) {
  const list = (verb, pairs) => pairs.map(([variable, value]) => `${verb}${variable}=${value}`);
  return `  thread ${thread}, ${start} to ${end}, ${fate}: ${[...list("r", reads), ...list("w", writes)].join(" ")}`;
}

function judgeOutcome(events, { outcomes }) {
  const seen = events.filter(({ event }) => event === "saw").flatMap(({ a, b }) => [a, b]);
  const final = events.filter(({ event }) => event === "read").map(({ b }) => b);
  const outcome = [...seen, ...final.slice(0, 2)].join(" ");
  return outcomes.includes(outcome) ? undefined : `The outcome is ${outcome}, and none of ${outcomes.join(", ")}`;
}

function findRepetition(attempts) {
  const repeated = attempts.find(({ isIrrevocable, wasRunAgain }) => isIrrevocable && wasRunAgain);
  return repeated && `Thread ${repeated.thread} runs an irrevocable transaction again`;
}

/** A thread may sleep for good only if what it last read is still so. */
function findLostWakeUp(attempts, asleep, { reads: final }) {
  const isStale = ([variable, value]) => final[variable][1] !== value;
  const thread = asleep.find(
    (one) => attempts.findLast((attempt) => attempt.thread === one)?.reads.some(isStale) ?? true,
  );
  return thread === undefined ? undefined : `Thread ${thread} sleeps on, although what it waits for has happened`;
}

/** What is wrong with a history, if anything. The audit, from the time `auditFrom`, has read all variables. */
export function judge(events, { scenario, memory, asleep, auditFrom }) {
  if (scenario.anomaly !== undefined)
    return asleep.length > 0 ? "The threads deadlock" : judgeOutcome(events, scenario);
  const ofThread = (_, thread) => attemptsIn(events.filter((one) => one.thread === thread && one.time < auditFrom));
  const made = scenario.threads.flatMap(ofThread).map((one) => ({ ...one, end: Math.min(one.end, auditFrom) }));
  const audit = attemptsIn(events.filter(({ time }) => time > auditFrom));
  const attempts = [...(isSandboxed(scenario, memory) ? keepToExposed(made) : made), ...audit];

  // Where stores are late, one thread can tell that another has finished only if the two synchronise.
  const hasRealTime = memory === "sequential" || scenario.isSynchronized;
  const precedes = (a, b) => a.end < b.start && (hasRealTime || a.thread === b.thread || b.start > auditFrom);
  const final = audit.find(({ fate }) => fate === "committed");
  const problem = isSerializable(attempts, precedes)
    ? (findRepetition(made) ?? findLostWakeUp(made, asleep, final))
    : "No order of the attempts explains what they read";
  return (
    problem && [`${problem}. The threads ran: ${scenario.scripts.join(" | ")}`, ...attempts.map(describe)].join("\n")
  );
}
