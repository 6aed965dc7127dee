// A worker is told to stop while it is first in the queue for the lock.
import assert from "node:assert/strict";
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import { configure, pure, spawn } from "ts-atomic";
import * as $ from "ts-atomic/abi";
import { runCases } from "./cases.js";

const [CLOCK, ATTENTION] = [0, 1];
const control = new Int32Array(getEnvironmentData("ts-atomic").buffer);
const atomically = (body) => $.atomically(1, $.mark(body));

export function queueWhenLocked() {
  while ((Atomics.load(control, CLOCK) & 1) === 0);
  atomically(() => {});
}
$.spawnable(queueWhenLocked, import.meta.url, "queueWhenLocked");

if (isMainThread) {
  await runCases({
    async "the next transaction gets the lock"() {
      configure({ stallMs: 5000 });
      const thread = spawn(queueWhenLocked);
      let stopped;
      atomically(
        pure(() => {
          while (Atomics.load(control, ATTENTION) === 0);
          stopped = thread.terminate();
        }),
      );
      assert.equal(
        atomically(() => "ran"),
        "ran",
      );
      await stopped;
    },
  });
}
