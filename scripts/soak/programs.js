// What takes too long for `npm test`: npm run soak:programs -- [batches] [first seed]
// Runs the fixtures in every shape, then each as a program of its own, and then batches of random programs.
import { compareAlone } from "../../test/differential/alone.js";
import { BUILDS, FAMILIES } from "../../test/differential/builds.js";
import { compare, fixturesOf } from "../../test/differential/compare.js";
import { ALL_SHAPES } from "../../test/differential/shapes.js";
import { generate } from "../../test/generator/programs.js";
import { ENGINES } from "../../test/support/project.js";

const PROGRAMS_PER_BATCH = 50;

const [batches = 20, givenSeed] = process.argv.slice(2).map(Number);
const firstSeed = givenSeed ?? Date.now() % 1e9;
if (!Number.isInteger(batches) || !Number.isInteger(firstSeed)) {
  console.error("Usage: npm run soak:programs -- [batches] [first seed], both whole numbers");
  process.exit(2);
}

function report(title, families, { faults }) {
  const all = fixturesOf(families);
  const faultOf = ({ id }) => faults.find((fault) => fault.id === id);
  const failed = all.filter(faultOf).sort((a, b) => a.source.length - b.source.length);
  console.log(`${title}: ${failed.length} of ${all.length} failed`);
  if (failed.length === 0) return;
  console.log(`The shortest:\n${failed[0].source}\n`, faultOf(failed[0]));
  process.exitCode = 1;
}

// A seed is given to repeat a failure, which need not wait for these.
if (givenSeed === undefined) {
  for (const [title, { families, ...options }] of Object.entries(BUILDS))
    report(`Fixtures ${title}`, families, await compare(families, { ...options, shapes: ALL_SHAPES }));
  report("Fixtures alone", FAMILIES, await compareAlone(FAMILIES, ENGINES.slice(0, 1)));
}

for (let seed = firstSeed; seed < firstSeed + batches; seed++) {
  const families = { random: generate(seed, PROGRAMS_PER_BATCH) };
  report(`Seed ${seed}`, families, await compare(families, { engines: ENGINES, plugin: { elide: seed % 4 !== 0 } }));
}
