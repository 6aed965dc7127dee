/** Three significant digits. */
export const figure = (n) => (n >= 1000 ? Math.round(n).toLocaleString("en-US") : n.toPrecision(3));
export const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 0)}x`;
export const verdict = (target, isMet) => `${target}: ${isMet ? "met" : "MISSED"}`;

/** Prints records as Markdown, so that they can be pasted into the docs. */
export function printTable(caption, records) {
  const rows = [Object.keys(records[0]), ...records.map((record) => Object.values(record).map(String))];
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`${caption}\n`);
  for (const row of rows.toSpliced(1, 0, rule)) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`);
  }
}
