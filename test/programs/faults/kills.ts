// Many deaths under one engine: kills.js <kills> <seed>. Prints a line of JSON for each batch.
import assert from "node:assert/strict";
import { liveBytes, slotsUsed } from "./heap.js";
import { kill, killRescuer } from "./killing.js";
import { mayBlockParent, randomPlan, seeded } from "./plans.js";
import { KEEPSAKE_BYTES } from "./roles.js";

const BATCH = 100;
/** This thread, the bystander, and two that die together. */
const MOST_SLOTS = 4;

const [kills, seed] = process.argv.slice(2).map(Number);
const random = seeded(seed);
const bytesAtFirst = liveBytes();

let counts: Record<string, number> = {};
const count = (name: string, amount: number | boolean = 1): unknown => (counts[name] = (counts[name] ?? 0) + +amount);

async function killOne(): Promise<void> {
  const plan = randomPlan(random);
  const scene = await kill(plan).catch((cause: unknown) => {
    throw new Error(`This death failed: ${JSON.stringify(plan)}`, { cause });
  });
  count(plan.way);
  // Any other thread would have hidden what the victim left, or be taken for it.
  if (plan.isParentBlocked || plan.hasBystander) return;
  count("watched");
  count("committing", scene.wasCommitting);
  count("collecting", scene.wasCollecting);
}

async function killTwo(): Promise<void> {
  const isParentBlocked = random() < 0.5;
  const { wasRecovering } = await killRescuer(isParentBlocked);
  count("terminate", 2);
  count("rescuers", !isParentBlocked);
  count("recovering", wasRecovering && !isParentBlocked);
}

for (let done = 0; done < kills;) {
  const [first, last] = [done, Math.min(done + BATCH, kills)];
  while (done < last) {
    const isPair = random() < 0.03 && mayBlockParent && done + 2 <= last;
    await (isPair ? killTwo() : killOne());
    done += isPair ? 2 : 1;
  }
  const [slots, bytes] = [slotsUsed(), liveBytes()];
  console.log(JSON.stringify({ kills: done - first, slots, bytes, rss: process.memoryUsage.rss(), counts }));
  assert.ok(slots <= MOST_SLOTS, `${slots} slots were in use at once`);
  assert.ok(bytes - bytesAtFirst < KEEPSAKE_BYTES, `The live data grew from ${bytesAtFirst} to ${bytes} bytes`);
  counts = {};
}
