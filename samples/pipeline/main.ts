// Two producers, a stage that merges their queues, and a consumer. No queue holds more than four jobs.
import assert from "node:assert/strict";
import { SharedQueue, spawn } from "ts-atomic";
import { commas, printCommits, sizeArgument } from "../common/report.js";
import { type Job, merge, produce } from "./stages.js";

const CAPACITY = 4;
const count = sizeArgument(20_000);

const [urgent, routine, output] = [1, 2, 3].map(() => new SharedQueue<Job>(CAPACITY));
const producers = [spawn(produce, urgent, "urgent", count), spawn(produce, routine, "routine", count)];
const merger = spawn(merge, urgent, routine, output, 2 * count);

const latest = { urgent: 0, routine: 0 };
for (let i = 0; i < 2 * count; i++) {
  assert.ok(output.size <= CAPACITY);
  const job = output.take();
  assert.equal(job.number, ++latest[job.kind]);
}
await Promise.all(producers);

console.log(`${commas(latest.urgent)} urgent and ${commas(latest.routine)} routine jobs arrived, each kind in order`);
console.log(`  timeouts of the merging stage: ${await merger}`);
printCommits();
