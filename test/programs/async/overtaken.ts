// Async transactions that read what another thread changes all the time.
import { atomically, pure, retry, spawn } from "ts-atomic";
import { cases, codeOf, same, turn } from "./harness.js";
import { churn, Pair } from "./hot.js";

const pair = new Pair();
const worker = spawn(churn, pair);
await atomically(async () => pair.up > 0 || retry());

/** Long enough for the worker to commit, unless it is locked out. */
const dawdle = pure(() => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2));

function sum(): number {
  const { up } = pair;
  dawdle();
  return up + pair.down;
}

await cases({
  async "one that reads after its last await commits"() {
    same(await atomically(async () => sum()), 0);
    same(await atomically(async () => (await turn(), sum())), 0);
  },

  async "one that awaits after it has read never does so with the lock"() {
    const outcome = await codeOf(atomically(async () => [sum(), await turn()]));
    same(outcome === "IRREVOCABLE", false);
  },

  async "a waiter lets the event loop turn"() {
    let isDue = false;
    setTimeout(() => (isDue = true), 300);
    await atomically(async () => (sum() === 0 && isDue) || retry());
  },
});
pair.isOver = true;
await worker;
