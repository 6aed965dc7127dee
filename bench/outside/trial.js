// node trial.js <plain module> <instrumented module>: prints each kernel's runs a second in the two builds.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { median } from "../statistics.js";
import { inTurns, rateOf } from "../timing.js";

const TRANSACTIONS_MS = 150;
/** V8 optimises a function without loops only after thousands of calls, however long they take. */
const WARM_UP_RUNS = 6000;
// A few percent matter here, so the builds share a process and take turns in slices shorter than the scheduler's.
const SLICE_MS = 1;
const SLICES = 75;

const builds = await Promise.all(process.argv.slice(2).map((module) => import(pathToFileURL(module))));
// The worst case: V8 has seen the code run in transactions too.
rateOf(builds[1].runAllInTransaction, TRANSACTIONS_MS);

const report = {};
for (const name of Object.keys(builds[0].kernels)) {
  const kernels = builds.map(({ kernels }) => kernels[name]);
  for (const kernel of kernels) for (let run = 0; run < WARM_UP_RUNS; run++) kernel();
  const slices = await inTurns([0, 1], (build) => rateOf(kernels[build], SLICE_MS), SLICES);
  report[name] = { plain: median(slices[0]), instrumented: median(slices[1]) };
  assert.equal(kernels[1](), kernels[0]());
}
console.log(JSON.stringify(report));
