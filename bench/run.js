// npm run bench [-- section ...]. docs/performance.md has the method.
import { availableParallelism, cpus } from "node:os";

const SECTIONS = [
  "threads",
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

const chosen = process.argv.length > 2 ? process.argv.slice(2) : SECTIONS;
const unknown = chosen.find((name) => !SECTIONS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". The sections are ${SECTIONS.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node}, ${process.arch}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of chosen) {
  const { run } = await import(`./${name}/section.js`);
  console.log(`\n## ${name}\n`);
  await run();
}
