// npm run bench [-- section ...]. docs/performance.md has the method.
import { stats } from "ts-atomic";
import { parseOptions, USAGE } from "./options.js";
import { markdownOf } from "./report.js";
import { circumstances, savedResults, saveResult } from "./results.js";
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

async function show(name) {
  const result = savedResults()[name];
  if (result === undefined) return console.log("Not measured yet.");
  console.log(await markdownOf(name, result));
}

const options = readOptions();
for (const name of options.sections) {
  console.log(`\n## ${name}\n`);
  try {
    if (!options.report && !options.docs) await measure(name, options);
    await show(name);
  } catch (error) {
    // The other sections are still worth having.
    console.error(error);
    process.exitCode = 1;
  }
}
