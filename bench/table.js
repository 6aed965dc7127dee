import { median, spread } from "./statistics.js";

/** Three significant digits. */
export const figure = (n) => (n >= 999.5 ? Math.round(n).toLocaleString("en-US") : n.toPrecision(3));
export const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}x`;
export const verdict = (target, isMet) => `${target}: ${isMet ? "met" : "MISSED"}`;
export const atLeast = (target, ratio) => `${times(ratio)}, ${verdict(`at least ${target}x`, ratio >= target)}`;
export const atMost = (target, ratio) => `${times(ratio)}, ${verdict(`at most ${target}x`, ratio <= target)}`;
export const ahead = (ratio) => `${times(ratio)}, ${verdict("ahead", ratio > 1)}`;

/** The median of some trials, in multiples of `unit`, and their spread: "18.1 ±4%". */
export function summary(trials, unit = 1) {
  const middle = figure(median(trials) / unit);
  return trials.length > 1 && median(trials) !== 0 ? `${middle} ±${Math.round(100 * spread(trials))}%` : middle;
}

/** Records as Markdown, laid out as Prettier would. */
export function table(caption, records) {
  const rows = [Object.keys(records[0]), ...records.map((record) => Object.values(record).map(String))];
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => "-".repeat(width));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [`${caption}:`, "", ...rows.toSpliced(1, 0, rule).map(line)].join("\n");
}
