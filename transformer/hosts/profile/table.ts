// The profile for a terminal.
import { answerFor } from "./answer.js";
import { type Cause, causesOf } from "./causes.js";
import { cellOf, columnsOf } from "./columns.js";
import { count, duration, plainly, printable } from "./phrases.js";
import type { Block, Summary } from "./summary.js";

/** The report has the rest. */
const MOST_BLOCKS = 20;
const MOST_CAUSES = 5;
/** As a share of what the worst block has lost. */
const LEAST_WAIT = 0.02;

const bold = (text: string): string => `\x1b[1m${text}\x1b[22m`;
const dim = (text: string): string => `\x1b[2m${text}\x1b[22m`;

const titleOf = ({ name, place }: Block): string => printable(place === undefined ? name : `${name}  ${place}`);

/** Every column is flush right but the last, which comes from the program and may be of any width. */
function align(rows: readonly (readonly string[])[]): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  const widths = rows[0].map((_, column, { length }) => (column === length - 1 ? 0 : widthOf(column)));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join("  "));
}

function figureLines(summary: Summary, blocks: readonly Block[]): string[] {
  const columns = columnsOf(summary);
  const [titles, ...lines] = align([
    [...columns.map(({ title }) => title), "block"],
    ...blocks.map((block) => [...columns.map((column) => cellOf(column, block.figures)), titleOf(block)]),
  ]);
  // Each group's name stands over the title of its first column.
  let groups = "";
  for (const { group, title } of columns) {
    if (!groups.includes(group)) groups = groups.padEnd(titles.indexOf(title)) + group;
  }
  return [dim(groups), dim(titles), ...lines];
}

const causeRow = ({ ms, aborts, what }: Cause): string[] => [
  duration(ms),
  aborts === undefined ? "" : `${count(aborts)}x`,
  plainly(what),
];

function causeLines(block: Block, leastWaitMs: number): string[] {
  const causes = causesOf(block);
  const shown = causes.filter(({ kind, ms }) => kind !== "wait" || ms >= leastWaitMs).slice(0, MOST_CAUSES);
  if (shown.length === 0) return [];
  const more = causes.length > shown.length ? [dim(`and ${count(causes.length - shown.length)} more`)] : [];
  const lines = [...align(shown.map(causeRow)), ...more];
  return ["", bold(titleOf(block)), ...lines.map((line) => `  ${line}`)];
}

export function formatTable(summary: Summary): string {
  const { headline, detail, notes } = answerFor(summary);
  const blocks = summary.blocks.slice(0, MOST_BLOCKS);
  const hidden = summary.blocks.length - blocks.length;
  return [
    "",
    dim(`Profile of ${printable(summary.program)}: ${duration(summary.elapsedMs)} under ${summary.engine}`),
    bold(plainly(headline)),
    plainly(detail),
    ...notes,
    ...(blocks.length === 0 ? [] : ["", ...figureLines(summary, blocks)]),
    ...(hidden === 0 ? [] : [dim(`and ${count(hidden)} more in the report`)]),
    ...blocks.flatMap((block) => causeLines(block, blocks[0].lostMs * LEAST_WAIT)),
    "",
  ].join("\n");
}
