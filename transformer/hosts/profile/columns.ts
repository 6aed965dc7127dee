// The figures of a block, as both formats show them.
import { Figure } from "../../../runtime/contract/profile.js";
import { count, duration } from "./phrases.js";
import type { Summary } from "./summary.js";

export interface Column {
  readonly group: "Commits" | "Aborts" | "Time";
  readonly title: string;
  readonly figure: Figure;
  readonly meaning: string;
  /** Left out of a profile in which it is 0 throughout. */
  readonly isRare: boolean;
}

const column =
  (group: Column["group"]) =>
  (title: string, figure: Figure, meaning: string, isRare = false): Column => ({
    group,
    title,
    figure,
    meaning,
    isRare,
  });
const [commits, aborts, time] = [column("Commits"), column("Aborts"), column("Time")];

const COLUMNS: readonly Column[] = [
  commits("fast", Figure.FastCommits, "On the emulated hardware path"),
  commits("software", Figure.SoftwareCommits, "Under NOrec or TL2"),
  commits("serial", Figure.SerialCommits, "Holding the lock, which stops every other thread"),
  commits("nested", Figure.NestedCommits, "Into an enclosing block, which has the time", true),
  aborts("conflict", Figure.Conflicts, "Another transaction got in its way"),
  aborts("capacity", Figure.Capacity, "Too many stores, or too much work after the first, for the fast path"),
  aborts("path", Figure.Unsupported, "It asked for something that its path cannot do", true),
  aborts("heap", Figure.HeapFull, "The shared heap was full", true),
  aborts("retry", Figure.Retries, "It called retry()", true),
  aborts("threw", Figure.Exceptions, "An exception rolled it back", true),
  time("useful", Figure.UsefulMs, "In attempts that committed or threw"),
  time("wasted", Figure.WastedMs, "In attempts that had to run again, and backing off after them"),
  time("waiting", Figure.WaitingMs, "Held up by the lock, by taking turns, or by collecting the heap"),
  time("asleep", Figure.AsleepMs, "In retry(), until its condition changed. It does not count as lost", true),
];

export const columnsOf = (summary: Summary): Column[] =>
  COLUMNS.filter(({ figure, isRare }) => !isRare || summary.total(figure) > 0);

export function cellOf({ group, figure }: Column, figures: readonly number[]): string {
  const value = figures[figure];
  return value === 0 ? "-" : group === "Time" ? duration(value) : count(value);
}
