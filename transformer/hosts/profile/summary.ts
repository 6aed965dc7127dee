// The rows of all threads and processes, added up by block.
import {
  type BlockName,
  Figure,
  Loss,
  type Reason,
  type Recording,
  type Row,
  type Wait,
} from "../../../runtime/contract/profile.js";

export interface Conflict {
  readonly reason: Reason;
  readonly data?: string;
  readonly rival?: BlockName;
  readonly times: number;
  readonly ms: number;
  /** In a buffer, the first and the last byte. */
  readonly bytes?: readonly [number, number];
}

export interface Delay {
  readonly wait: Wait;
  readonly rival?: BlockName;
  readonly ms: number;
}

export interface Block extends BlockName {
  /** By `Figure`. */
  readonly figures: readonly number[];
  /** Wasted and waiting. */
  readonly lostMs: number;
  /** The costliest first. */
  readonly conflicts: readonly Conflict[];
  readonly delays: readonly Delay[];
}

export interface Summary {
  /** The command line that was profiled. */
  readonly program: string;
  readonly engine: string;
  readonly elapsedMs: number;
  readonly isPartial: boolean;
  /** Those that lost most come first. */
  readonly blocks: readonly Block[];
  total(figure: Figure): number;
}

export const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

function groups(rows: readonly Row[], keyOf: (row: Row) => unknown): Row[][] {
  const found = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(keyOf(row));
    if (!found.has(key)) found.set(key, []);
    found.get(key)?.push(row);
  }
  return [...found.values()];
}

const totalOf = (rows: readonly Row[], figure: Figure | Loss): number => sum(rows.map((row) => row.figures[figure]));

function bytesOf(rows: readonly Row[]): Conflict["bytes"] {
  const ranges = rows.map(({ figures }) => figures).filter((figures) => figures[Loss.End] > 0);
  if (ranges.length === 0) return undefined;
  return [Math.min(...ranges.map((one) => one[Loss.Start])), Math.max(...ranges.map((one) => one[Loss.End])) - 1];
}

function blockOf(rows: readonly Row[]): Block {
  const [conflicts, delays, own]: [Conflict[], Delay[], Row[]] = [[], [], []];
  for (const same of groups(rows, ({ subject }) => subject)) {
    const [{ subject }, ms] = [same[0], totalOf(same, Loss.Ms)];
    if ("reason" in subject) conflicts.push({ ...subject, times: totalOf(same, Loss.Times), ms, bytes: bytesOf(same) });
    else if ("wait" in subject) delays.push({ ...subject, ms });
    else own.push(...same);
  }
  const figures = Array.from({ length: Figure.Count }, (_, figure) => totalOf(own, figure));
  return {
    ...rows[0].subject.block,
    figures,
    lostMs: figures[Figure.WastedMs] + figures[Figure.WaitingMs],
    conflicts: conflicts.toSorted((a, b) => b.ms - a.ms),
    delays: delays.toSorted((a, b) => b.ms - a.ms),
  };
}

export function summarize(program: string, recordings: readonly Recording[]): Summary {
  const rows = recordings.flatMap((recording) => recording.rows);
  const blocks = groups(rows, ({ subject }) => subject.block)
    .map(blockOf)
    .toSorted((a, b) => b.lostMs - a.lostMs || b.figures[Figure.UsefulMs] - a.figures[Figure.UsefulMs]);
  return {
    program,
    engine: [...new Set(recordings.map(({ engine }) => engine))].join(", "),
    elapsedMs: Math.max(...recordings.map(({ elapsedMs }) => elapsedMs)),
    isPartial: recordings.some(({ isPartial }) => isPartial),
    blocks,
    total: (figure) => sum(blocks.map(({ figures }) => figures[figure])),
  };
}
