import { markup } from "./markup.js";

export const STYLE = markup`
:root {
  color-scheme: light dark;
  --page: light-dark(#f6f7f9, #14171c);
  --card: light-dark(#ffffff, #1d2128);
  --line: light-dark(#e1e4ea, #313742);
  --ink: light-dark(#1b2029, #e6e9ee);
  --faint: light-dark(#5d6675, #9aa4b2);
  --useful: light-dark(#2b8a78, #45b8a2);
  --wasted: light-dark(#d1433a, #f0756c);
  --waiting: light-dark(#e0a02b, #e9b652);
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1180px; margin: auto; padding: 32px 24px 56px; overflow-wrap: anywhere; }
h1 { margin: 10px 0; font-size: 25px; line-height: 1.35; font-weight: 600; }
h2 { margin: 36px 0 10px; font-size: 17px; }
p { margin: 0; }
a { color: inherit; }
code { font: 0.92em ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; unicode-bidi: isolate; }
h1 code { padding: 1px 5px; border-radius: 5px; background: var(--line); font-size: 0.82em; }
.faint, th, dd { color: var(--faint); }
.lead { font-size: 16px; }
.card { margin-top: 10px; padding: 6px 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); overflow-x: auto; }
.overview { margin-top: 22px; padding: 16px; }
.bar { display: flex; height: 8px; min-width: 90px; gap: 1px; }
.bar i { border-radius: 2px; }
.overview .bar { height: 18px; margin-bottom: 10px; }
.key { display: flex; flex-wrap: wrap; gap: 4px 26px; }
.key i { display: inline-block; width: 10px; height: 10px; margin-right: 7px; border-radius: 2px; }
.useful { background: var(--useful); }
.wasted { background: var(--wasted); }
.waiting { background: var(--waiting); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 8px; text-align: left; vertical-align: baseline; }
th { padding-block: 4px; font-size: 13px; font-weight: 500; white-space: nowrap; }
th[colspan] { color: var(--ink); font-weight: 600; }
tbody tr + tr, thead + tbody tr { border-top: 1px solid var(--line); }
.first { border-left: 1px solid var(--line); }
.number { width: 1%; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.causes .number { min-width: 84px; }
.name { min-width: 190px; }
.name .faint { display: block; font-size: 12px; }
.share { width: 130px; }
.kind { width: 118px; color: var(--faint); font-size: 13px; white-space: nowrap; }
summary { padding: 8px 0; cursor: pointer; }
details table { border-top: 1px solid var(--line); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 3px 18px; font-size: 14px; }
dd { margin: 0; }
dl + p { font-size: 14px; }
`;
