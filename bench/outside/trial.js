// node trial.js <plain module> <instrumented module> [used]: prints each kernel's runs a second in the two builds.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { medians, rateOf } from "../timing.js";

const WARM_UP_MS = 150;
// A few percent matter here, so the builds share a process and take turns in slices shorter than the scheduler's.
const SLICE_MS = 1;
const SLICES = 75;

const builds = await Promise.all(process.argv.slice(2, 4).map((module) => import(pathToFileURL(module))));
if (process.argv[4] === "used") rateOf(builds[1].runAllInTransaction, WARM_UP_MS);

const report = {};
for (const name of Object.keys(builds[0].kernels)) {
  const kernels = builds.map(({ kernels }) => kernels[name]);
  for (const kernel of kernels) rateOf(kernel, WARM_UP_MS);
  report[name] = await medians(kernels, (kernel) => rateOf(kernel, SLICE_MS), SLICES);
  assert.equal(kernels[1](), kernels[0]());
}
console.log(JSON.stringify(report));
