// node trial.js <module> <tasks> <ms to await>: prints the transfers a second. Each task has two accounts of its own.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { awaitedRateOf } from "../timing.js";

const WARM_UP_MS = 400;
const MEASURED_MS = 400;

const [tasks, ms] = process.argv.slice(3).map(Number);
const { open } = await import(pathToFileURL(process.argv[2]));
const bank = open(2 * tasks, 0, ms === 0 ? () => Promise.resolve(1) : () => setTimeout(ms, 1));
const batch = ms === 0 ? 1000 : 2;
let made = 0;

async function oneByOne(times, from, to) {
  for (let i = 0; i < times; i++) await bank.transfer(from, to);
}

async function runBatch() {
  await Promise.all(Array.from({ length: tasks }, (_, i) => (bank.repeat ?? oneByOne)(batch, 2 * i, 2 * i + 1)));
  made += batch;
}

await awaitedRateOf(runBatch, WARM_UP_MS);
const measured = (await awaitedRateOf(runBatch, MEASURED_MS)) * batch * tasks;
assert.deepEqual(
  bank.balances(),
  Array.from({ length: 2 * tasks }, (_, i) => (i % 2 ? made : -made)),
);
console.log(measured);
