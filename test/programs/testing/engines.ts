// Prints how many schedules a scenario of each kind has, which must not depend on the engine.
import assert from "node:assert/strict";
import { SharedQueue } from "ts-atomic";
import { explore, thread } from "ts-atomic/testing";
import { Cell, everyKindOfWait, endEveryWait } from "./subjects.js";

const { schedules } = await explore(
  async (run) => {
    const [queue, cells] = [new SharedQueue<number>(), [new Cell(), new Cell(), new Cell(), new Cell()]];
    const [taken] = await run(thread(everyKindOfWait, queue, cells), thread(endEveryWait, queue, cells));
    assert.deepEqual(taken, [0, 1]);
  },
  { preemptions: 1 },
);
console.log(schedules);
