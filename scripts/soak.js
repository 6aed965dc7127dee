// Runs batches of random programs as written and as compiled: npm run soak -- [batches] [first seed]
import { compare, fixturesOf } from "../test/differential/compare.js";
import { generate } from "../test/generator/programs.js";
import { ENGINES } from "../test/support/project.js";

const PROGRAMS_PER_BATCH = 100;

const [batches = 20, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number);
if (!Number.isInteger(batches) || !Number.isInteger(firstSeed)) {
  console.error("Usage: npm run soak -- [batches] [first seed], both whole numbers");
  process.exit(2);
}

for (let seed = firstSeed; seed < firstSeed + batches; seed++) {
  const families = { random: generate(seed, PROGRAMS_PER_BATCH) };
  const { faults } = await compare(families, { engines: ENGINES, plugin: { elide: seed % 4 !== 0 } });
  const failed = fixturesOf(families).filter(({ id }) => faults.some((fault) => fault.id === id));
  console.log(`Seed ${seed}: ${failed.length} of ${PROGRAMS_PER_BATCH} programs failed`);
  if (failed.length === 0) continue;
  const [shortest] = failed.sort((a, b) => a.source.length - b.source.length);
  console.log(shortest.source);
  console.log(faults.find(({ id }) => id === shortest.id));
  console.log(`To repeat it: npm run soak -- 1 ${seed}`);
  process.exitCode = 1;
}
