// node trial.js <module> [used]: prints each kernel's result, and its runs a second outside any transaction.
import { pathToFileURL } from "node:url";
import { rateOf } from "../timing.js";

const WARM_UP_MS = 100;
const MEASURED_MS = 150;

const [module, used] = process.argv.slice(2);
const { kernels, runAllInTransaction } = await import(pathToFileURL(module));
if (used) rateOf(runAllInTransaction, WARM_UP_MS);

const report = {};
for (const [name, kernel] of Object.entries(kernels)) {
  rateOf(kernel, WARM_UP_MS);
  report[name] = { rate: rateOf(kernel, MEASURED_MS), result: kernel() };
}
console.log(JSON.stringify(report));
