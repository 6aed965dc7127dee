// What depends most on the runtime's threads: main.js <check>. Each prints its verdict.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { atomically, retry, spawn } from "ts-atomic";
import { explore, thread } from "ts-atomic/testing";
import { bank, fail, move, moveByProxy, moveForEver, PAUSE_MS, sleepForEver } from "./bank.js";

const start = (workerData: unknown): Worker => new Worker(new URL("bank.js", import.meta.url), { workerData });

const checks: Record<string, () => Promise<string>> = {
  async inheritance() {
    await Promise.all([once(start("move"), "exit"), spawn(moveByProxy)]);
    assert.deepEqual([bank.left, bank.right], [-2, 2]);
    return "yes";
  },

  async errors() {
    await assert.rejects(spawn(fail), { name: "RangeError", message: "too far", limit: 7 });
    return "yes";
  },

  async termination() {
    const threads = [spawn(moveForEver), spawn(sleepForEver)];
    await atomically(async () => (bank.isAsleep && bank.right > 0) || retry());
    for (const one of threads) await one.terminate();
    for (const one of threads) await assert.rejects(one, { code: "TERMINATED" });
    const { right } = bank;
    await spawn(moveByProxy);
    assert.deepEqual([bank.left, bank.right], [-right - 1, right + 1]);
    return "yes";
  },

  async exploring() {
    await explore(async (run) => {
      const { right } = bank;
      await run(thread(move), thread(move));
      assert.equal(bank.right, right + 2);
    });
    return "yes";
  },

  async killing() {
    const ledger = new Int32Array(new SharedArrayBuffer(8));
    const worker = start(ledger);
    await once(worker, "message");
    await worker.terminate();
    // One that was taken for dead too soon would by then have stored the other half.
    await setTimeout(PAUSE_MS + 500);
    const seen = atomically(() => [bank.left, bank.right, ledger[0], ledger[1]]).join();
    assert.match(seen, /^(0,0,0,0|-1,1,-1,1)$/);
    return seen === "0,0,0,0" ? "undone" : "runs on";
  },
};

console.log(await checks[process.argv[2]]());
