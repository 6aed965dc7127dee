// A section is a folder with a section.js, which exports:
//   measure({ rounds, applications })  resolves to every trial's figures, in a form that JSON can hold
//   report(data)                       gives tables and paragraphs of Markdown
//   chart(data)                        if it has one, describes it for charts.js
export const SECTIONS = [
  "machine",
  "threads",
  "engines",
  "crowding",
  "peers",
  "stamp",
  "stamp-engines",
  "stamp-profile",
  "scaling",
  "startup",
  "allocation",
  "heap",
  "maps",
  "waiting",
  "outside",
  "ordinary",
  "sizes",
  "async",
  "elision",
  "compile-time",
  "loader",
];

export const loadSection = (name) => import(`./${name}/section.js`);
