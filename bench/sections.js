// A section is a folder with a section.js, which exports:
//   measure({ rounds, applications })  resolves to every trial's figures, as JSON can hold them
//   report(data)                       gives tables and paragraphs of Markdown
//   plot(data)                         if it has one, gives the options of a chart in charts.js
export const SECTIONS = [
  "threads",
  "stamp",
  "stamp-engines",
  "allocation",
  "heap",
  "maps",
  "waiting",
  "outside",
  "ordinary",
  "async",
  "elision",
  "compile-time",
];

export const loadSection = (name) => import(`./${name}/section.js`);
