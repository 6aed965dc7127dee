// Kills real workers at random moments, in every way and under every engine: node scripts/soak/kills.js [kills] [seed]
// Each engine first gets all the staged deaths, of which `npm test` gives it a share.
// The seed fixes the plan of each death, but not the instruction at which it lands.
import { buildWithLayout } from "../../test/support/programs.js";
import { ENGINES } from "../../test/support/project.js";
import { HEAP_MEGABYTES, kilobytes, megabytes, runBatches } from "./batches.js";
import { precompileRoles } from "./precompile.js";

const AT_ONCE = 2;
/** Each engine's kills are split over this many processes, so that all the cores are busy until the end. */
const PARTS = AT_ONCE;
/** With this many kills, none in a commit would mean that the soak tests nothing. */
const ENOUGH_TO_BITE = 200;

const [kills = 10_000, seed = Date.now() % 1e9] = process.argv.slice(2).map(Number);
if (!Number.isInteger(kills) || kills < 1 || !Number.isInteger(seed)) {
  console.error("Usage: node scripts/soak/kills.js [kills] [seed], both whole numbers");
  process.exit(2);
}

const runs = ENGINES.flatMap((engine) => Array(PARTS).fill(engine)).map((engine, index, { length }) => ({
  engine,
  args: [Math.floor((kills + index) / length), seed + index],
}));
const totals = Object.fromEntries(ENGINES.map((engine) => [engine, {}]));
const since = performance.now();
const seconds = () => Math.round((performance.now() - since) / 1000);
let done = 0;

function note(engine, { kills: batch, slots, bytes, rss, counts }) {
  const total = totals[engine];
  for (const [name, count] of Object.entries({ kills: batch, ...counts })) total[name] = (total[name] ?? 0) + count;
  console.log(
    `${(done += batch)} of ${kills} kills in ${seconds()} s. ${engine}: at most ${slots} slots, ` +
      `${kilobytes(bytes)} alive in the heap, ${megabytes(rss)} resident`,
  );
}

function summarize(engine) {
  const {
    kills = 0,
    watched = 0,
    committing = 0,
    collecting = 0,
    rescuers = 0,
    recovering = 0,
    ...ways
  } = totals[engine];
  console.log(
    `${engine}: ${kills} kills. Of the ${watched} that no other thread disturbed, ${committing} were in the middle of ` +
      `a commit and ${collecting} of a collection. Of ${rescuers} survivors, ${recovering} were in the middle of a recovery.`,
  );
  console.log(
    `  ${Object.entries(ways)
      .map(([way, count]) => `${way}: ${count}`)
      .sort()
      .join(", ")}`,
  );
  if (kills >= ENOUGH_TO_BITE && committing === 0) fail(`No kill under ${engine} hit a commit`);
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

console.log(`Seed ${seed}`);
const project = await buildWithLayout("faults", { link: ["piscina"] });
const env = { ROLES_ENTRY: await precompileRoles(project) };
for (const engine of ENGINES) {
  const options = { engine, args: [String(seed)], env: { TS_ATOMIC_HEAP_MB: HEAP_MEGABYTES } };
  await project.run("faults/deaths", options).catch((error) => fail(`Under ${engine}, ${error.message}`));
}
async function runInTurn() {
  for (let run; (run = runs.shift()) !== undefined;) {
    const { engine } = run;
    await runBatches(project, "faults/kills", { ...run, env }, (batch) => note(engine, batch)).catch((error) =>
      fail(error.message),
    );
  }
}
await Promise.all(Array.from({ length: AT_ONCE }, runInTurn));
project.remove();
ENGINES.forEach(summarize);
console.log(process.exitCode ? `Failed, with seed ${seed}` : `All ${done} kills passed in ${seconds()} s`);
