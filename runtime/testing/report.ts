// The error for a schedule that failed: the cause, the steps, and the line that replays them.
import { inspect } from "node:util";
import { AtomicError } from "../errors.js";
import { Action, type Entry } from "./board.js";
import type { Crew, Task } from "./crew.js";
import { framesOf, ownAmong } from "./frames.js";
import { formatSchedule } from "./scheduler/schedule.js";
import { type Source, Sources } from "./sources.js";

/** Of a long run, so many lines from each end. */
const LINES_SHOWN = 30;

export type Fault =
  | { readonly kind: "check"; readonly thrown: unknown }
  | { readonly kind: "threw"; readonly thread: number; readonly thrown: unknown }
  | { readonly kind: "stuck"; readonly thread: number }
  | { readonly kind: "deadlock" | "endless" };

interface Failure {
  readonly fault: Fault;
  readonly crew: Crew;
  readonly tasks: readonly Task[];
  readonly results: readonly unknown[];
  readonly passed: number;
}

const WAITS = new Map([
  [Action.Retry, "waits in retry()"],
  [Action.Wait, "waits in Atomics.wait()"],
  [Action.Await, "awaits"],
]);

const show = (value: unknown): string =>
  value instanceof Error
    ? `${value.name}: ${value.message}`
    : inspect(value, { breakLength: Infinity, compact: true, depth: 1, maxArrayLength: 8, maxStringLength: 60 });

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => (row.length > 2 ? row[column].length : 0))));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ")}`.trimEnd());
}

class Story {
  readonly sources = new Sources();
  readonly #entries: readonly Entry[];

  constructor(private readonly failure: Failure) {
    this.#entries = failure.crew.board.entries();
  }

  #nameOf(thread: number): string {
    return `thread ${thread + 1} (${this.failure.tasks[thread].name})`;
  }

  #sourceOf({ thread, position: number }: Entry): Source & { readonly from: string } {
    const { crew, tasks } = this.failure;
    const position = crew.positionOf(thread, number) ?? this.sources.declarationOf(tasks[thread]);
    if (position === undefined) return { place: tasks[thread].module, text: "", from: "" };
    const from = position.from === undefined ? "" : ` (from ${this.sources.find(position.from).place})`;
    return { ...this.sources.find(position), from };
  }

  #row(entry: Entry): string[] {
    const { thread, action } = entry;
    const [name, result] = [this.#nameOf(thread), this.failure.results[thread]];
    if (action === Action.Return) return [name, "", result === undefined ? "returns" : `returns ${show(result)}`];
    if (action !== Action.Step) return [name, "", WAITS.get(action) ?? "times out"];
    const { place, text, from } = this.#sourceOf(entry);
    return [name, place, text + from];
  }

  steps(): string[] {
    const { fault } = this.failure;
    const hidden = Math.max(this.#entries.length - 2 * LINES_SHOWN, 0);
    const rows = this.#entries
      .filter((_, i) => i < LINES_SHOWN || i >= LINES_SHOWN + hidden)
      .map((entry) => this.#row(entry));
    if (hidden > 0) rows.splice(LINES_SHOWN, 0, [`… ${hidden} more …`]);
    if (fault.kind === "threw") {
      const position = ownAmong(framesOf(fault.thrown));
      const { place, text } = position === undefined ? { place: "", text: "" } : this.sources.find(position);
      rows.push([this.#nameOf(fault.thread), place, text === "" ? "throws" : `throws: ${text}`]);
    }
    return table(rows);
  }

  /** Where each thread is that has not returned. */
  #whereabouts(): string {
    const lines = this.failure.tasks.flatMap((_, thread) => {
      const last = this.#entries.findLast((entry) => entry.thread === thread);
      if (last?.action === Action.Return) return [];
      if (last === undefined) return `\n  ${this.#nameOf(thread)} has not begun`;
      const { place, from } = this.#sourceOf(last);
      const where = `${last.action === Action.Await ? "after" : "at"} ${place}${from}`;
      return `\n  ${this.#nameOf(thread)} ${WAITS.get(last.action) ?? "is still running"} ${where}`;
    });
    return lines.join("");
  }

  cause(): string {
    const { fault, crew } = this.failure;
    switch (fault.kind) {
      case "check":
        return `The check failed: ${show(fault.thrown)}`;
      case "threw":
        return `An exception left ${this.#nameOf(fault.thread)}: ${show(fault.thrown)}`;
      case "deadlock":
        return `Deadlock: no thread can go on.${this.#whereabouts()}`;
      case "endless":
        return `The threads did not end in ${crew.board.steps} steps. If they would, give them less to do or raise maxSteps.${this.#whereabouts()}`;
      case "stuck":
        return (
          `A step of ${this.#nameOf(fault.thread)} did not end. No other thread runs during a step, so it must not ` +
          "wait for one by a loop inside a block, on raw memory or on a message. Use retry(). If it is only slow, raise stepTimeoutMs."
        );
    }
  }
}

export function scheduleFailed(failure: Failure): AtomicError {
  const { fault, crew, passed } = failure;
  const story = new Story(failure);
  const replay = formatSchedule(crew.scheduler.script.schedule());
  const lines = [story.cause(), "", `Schedule ${passed + 1} went like this:`, ...story.steps(), ""];
  if (story.sources.lacksMaps) lines.push('To see TypeScript lines, set "sourceMap": true in tsconfig.json.');
  lines.push(`To replay it, set TS_ATOMIC_REPLAY=${replay} or pass { replay: "${replay}" }`);
  const error = new AtomicError("SCHEDULE_FAILED", lines.join("\n"), "thrown" in fault ? { cause: fault.thrown } : {});
  return Object.assign(error, { replay });
}
