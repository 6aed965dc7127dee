// npm run bench [-- section ...]. docs/performance.md has the method.
import { stats } from "ts-atomic";
import { publish } from "./docs.js";
import { parseOptions, USAGE } from "./options.js";
import { render } from "./report.js";
import { circumstances, savedResults, saveFile, saveResult } from "./results.js";
import { loadSection } from "./sections.js";

function refuse(problem) {
  console.error(problem);
  process.exit(2);
}

function readOptions() {
  try {
    return parseOptions(process.argv.slice(2));
  } catch (error) {
    refuse(`${error.message}\n${USAGE}`);
  }
}

async function measure(name, { rounds, applications }) {
  const data = await (await loadSection(name)).measure({ rounds, applications });
  saveResult(name, { ...circumstances(), engine: stats().engine, rounds, data });
}

async function show(name, { docs }) {
  const result = savedResults()[name];
  if (result === undefined) return console.log("Not measured yet.");
  const { markdown, svg } = await render(name, result);
  console.log(markdown);
  if (svg !== undefined) saveFile(`${name}.svg`, svg);
  if (docs) publish(name, { markdown, svg });
}

const options = readOptions();
for (const name of options.sections) {
  console.log(`\n## ${name}\n`);
  try {
    if (!options.report && !options.docs) await measure(name, options);
    await show(name, options);
  } catch (error) {
    // The other sections are still worth having.
    console.error(error);
    process.exitCode = 1;
  }
}
