// The profile as one HTML page, which has no script and fetches nothing.
import { Figure } from "../../../runtime/contract/profile.js";
import { answerFor } from "./answer.js";
import { blockPhrase, type Cause, causesOf } from "./causes.js";
import { cellOf, type Column, columnsOf } from "./columns.js";
import { type Markup, markup } from "./markup.js";
import { count, duration, percent, type Phrase, printable, times } from "./phrases.js";
import { STYLE } from "./style.js";
import { type Block, sum, type Summary } from "./summary.js";

const LEADING_CAUSES = 5;
/** A cause with a smaller share of the worst one's time is left to its block's own list. */
const LEAST_TO_LEAD = 0.02;
const OPEN_BLOCKS = 5;

const TIMES = [
  ["useful", Figure.UsefulMs],
  ["wasted", Figure.WastedMs],
  ["waiting", Figure.WaitingMs],
] as const;

const phrase = (parts: Phrase): Markup =>
  markup`${parts.map((part) => (typeof part === "string" ? part : markup`<code>${part.name}</code>`))}`;

const spentMs = ({ figures, lostMs }: Block): number => figures[Figure.UsefulMs] + lostMs;

function bar(parts: readonly (readonly [string, number])[], wholeMs: number): Markup {
  const pieces = parts.filter(([, ms]) => ms > 0);
  const width = (ms: number): string => ((ms / wholeMs) * 100).toFixed(2);
  return markup`<div class="bar">${pieces.map(([kind, ms]) => markup`<i class="${kind}" style="width:${width(ms)}%"></i>`)}</div>`;
}

function overview({ total }: Summary): Markup {
  const parts = TIMES.map(([kind, figure]) => [kind, total(figure)] as const);
  const wholeMs = sum(parts.map(([, ms]) => ms));
  const commits = total(Figure.FastCommits) + total(Figure.SoftwareCommits) + total(Figure.SerialCommits);
  const key = parts.map(
    ([kind, ms]) =>
      markup`<span><i class="${kind}"></i><b>${percent(ms / wholeMs || 0)}</b> ${kind}, ${duration(ms)}</span>`,
  );
  return markup`<div class="card overview">${bar(parts, wholeMs)}
<div class="key">${key}<span class="faint">${times(commits, "commit")} and ${times(total(Figure.Conflicts), "conflict")}, over all threads</span></div></div>`;
}

function leadingCauses(causes: readonly Cause[]): Markup {
  const leading = causes.slice(0, LEADING_CAUSES).filter(({ ms }) => ms >= causes[0].ms * LEAST_TO_LEAD);
  if (leading.length === 0) return markup``;
  const rows = leading.map(({ block, kind, ms, what, advice }, index) => {
    const isNew = leading.findIndex((other) => other.advice === advice) === index;
    return markup`<tr><td class="number"><b>${duration(ms)}</b></td>
<td class="share">${bar([[kind === "wait" ? "waiting" : "wasted", ms]], leading[0].ms)}</td>
<td>${phrase(blockPhrase(block))}: ${phrase(what)}${isNew ? markup`<p class="faint">${advice}</p>` : ""}</td></tr>`;
  });
  return markup`<h2>Where the time is lost</h2><div class="card"><table class="causes">${rows}</table></div>`;
}

const titleOf = ({ name, place }: Block): Markup =>
  place === undefined
    ? markup`${name}`
    : markup`<code><b>${printable(name)}</b></code> <code class="faint">${printable(place)}</code>`;

function figuresTable({ blocks }: Summary, columns: readonly Column[]): Markup {
  const classOf = (index: number): string =>
    columns[index].group === columns[index - 1]?.group ? "number" : "number first";
  const groups = [...new Set(columns.map(({ group }) => group))].map((name) => {
    const { length } = columns.filter(({ group }) => group === name);
    return markup`<th class="first" colspan="${length}">${name}</th>`;
  });
  const titles = columns.map(
    ({ title, meaning }, index) => markup`<th class="${classOf(index)}" title="${meaning}">${title}</th>`,
  );
  const longest = Math.max(...blocks.map(spentMs));
  const rows = blocks.map((block) => {
    const cells = columns.map(
      (column, index) => markup`<td class="${classOf(index)}">${cellOf(column, block.figures)}</td>`,
    );
    const parts = TIMES.map(([kind, figure]) => [kind, block.figures[figure]] as const);
    return markup`<tr><td class="name">${titleOf(block)}</td>${cells}<td class="share">${bar(parts, longest)}</td></tr>\n`;
  });
  return markup`<h2>Blocks</h2><div class="card"><table id="blocks">
<thead><tr><th></th>${groups}<th></th></tr><tr><th>block</th>${titles}<th></th></tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

function blockCauses(block: Block, index: number): Markup {
  const rows = causesOf(block).map(
    ({ kind, ms, aborts, what }) => markup`<tr><td class="number">${duration(ms)}</td>
<td class="number">${aborts === undefined ? "" : `${count(aborts)}×`}</td><td class="kind">${kind}</td><td>${phrase(what)}</td></tr>\n`,
  );
  return markup`<details class="card"${index < OPEN_BLOCKS ? " open" : ""}>
<summary>${titleOf(block)} loses ${duration(block.lostMs)}</summary><table class="causes">${rows}</table></details>`;
}

function glossary(columns: readonly Column[]): Markup {
  const entries = columns.map(({ group, title, meaning }) => markup`<dt>${group}: ${title}</dt><dd>${meaning}.</dd>`);
  return markup`<h2>What the columns mean</h2><dl>${entries}</dl>
<p class="faint">Times are summed over threads and over async transactions that overlap, so they can exceed the run's.</p>`;
}

export function formatReport(summary: Summary): string {
  const { headline, detail, causes, notes } = answerFor(summary);
  const [program, columns] = [printable(summary.program), columnsOf(summary)];
  const losers = summary.blocks.filter((block) => causesOf(block).length > 0);
  const sections = [
    overview(summary),
    leadingCauses(causes),
    figuresTable(summary, columns),
    losers.length === 0 ? "" : markup`<h2>Every cause, by block</h2>${losers.map(blockCauses)}`,
    glossary(columns),
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Profile of ${program}</title>
<style>${STYLE}</style>
</head>
<body><main>
<p class="faint">ts-atomic profile of <code>${program}</code> · ${duration(summary.elapsedMs)} · engine <code>${summary.engine}</code></p>
<h1>${phrase(headline)}</h1>
<p class="lead">${phrase(detail)} ${notes.join(" ")}</p>
${summary.blocks.length === 0 ? "" : sections}
</main></body>
</html>
`.source;
}
