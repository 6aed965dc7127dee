// Workers one after another, each of which commits once: row.js <workers>. Prints a line of JSON for each batch.
import assert from "node:assert/strict";
import { spawn } from "ts-atomic";
import { liveBytes, slotsOwned, slotsUsed } from "./heap.js";
import { KEEPSAKE_BYTES, visit } from "./roles.js";
import { eventually } from "./signals.js";
import { audit, Lane, makeStage, WORKLOADS } from "./world.js";

const BATCH = 500;
/** One starts while the other ends, which keeps two cores busy. */
const AT_ONCE = 2;
/** A worker has answered some time before it ends. */
const MOST_SLOTS = 32;

const workers = Number(process.argv[2]);
const workloads = WORKLOADS.filter((workload) => workload !== "waiting");
const stage = makeStage();
const bytesAtFirst = liveBytes();

for (let started = 0; started < workers;) {
  const last = Math.min(started + BATCH, workers);
  const inTurn = async (): Promise<void> => {
    while (started < last) await spawn(visit, stage, workloads[started++ % workloads.length]);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, inTurn));
  await eventually("the slots are free", () => slotsOwned() === 1);
  audit(stage);
  assert.equal(stage.world.commits[Lane.Victim], started);
  const [slots, bytes] = [slotsUsed(), liveBytes()];
  console.log(JSON.stringify({ workers: started, slots, bytes, rss: process.memoryUsage.rss() }));
  assert.ok(slots <= MOST_SLOTS, `${slots} slots were in use at once`);
  assert.ok(bytes - bytesAtFirst < KEEPSAKE_BYTES, `The live data grew from ${bytesAtFirst} to ${bytes} bytes`);
}
