// Several sleepers at once.
import assert from "node:assert/strict";
import { SharedPriorityQueue, SharedQueue, spawn } from "ts-atomic";
import { cases, isRefusal, same } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import { aheadOfSleepers, untilAsleep } from "./sleep.js";
import { awaitNegative, putMany, takeMany, takeOne } from "./workers.js";

const ascending = (numbers: number[]): number[] => [...numbers].sort((a, b) => a - b);

await cases({
  async "put waits while the queue is full, and take while it is empty"() {
    const [full, empty] = [new SharedQueue<number>(1), new SharedPriorityQueue<number>()];
    const threads = [spawn(putMany, full, 1, 2), spawn(takeOne, empty)];
    untilAsleep(2);
    same([...full], [1]);
    same([full.take(), full.take()], [1, 2]);
    empty.put(7, 0);
    same(await Promise.all(threads), [undefined, 7]);
  },

  async "two producers and two consumers pass every item once, and in order"() {
    const [queue, count] = [new SharedQueue<number>(1), 500];
    const threads = [spawn(putMany, queue, 0, count), spawn(putMany, queue, count, count)];
    const other = spawn(takeMany, queue, count);
    const takings = [takeMany(queue, count), await other];
    await Promise.all(threads);
    same(ascending(takings.flat()), [...Array(count * 2).keys()]);
    for (const taken of takings) {
      const fromFirst = taken.filter((item) => item < count);
      same(fromFirst, ascending(fromFirst));
    }
  },

  async "no waiter starves beside a consumer that always gets there first"() {
    const queue = new SharedQueue<number>();
    const waiters = [spawn(takeOne, queue), spawn(takeOne, queue), spawn(takeOne, queue)];
    const lost: number[] = [];
    for (let item = 0; lost.length < waiters.length; item++) {
      assert.ok(item < 40, `Only ${lost.length} of the waiters got anything`);
      untilAsleep(waiters.length - lost.length);
      const taken = aheadOfSleepers(() => (queue.put(item), queue.tryTake()));
      if (taken === undefined) lost.push(item);
    }
    assert.ok(lost[0] > 0, "The consumer never got there first");
    same(ascending(await Promise.all(waiters)), lost);
  },

  async "a waiter whose turns are no use to it holds nobody up, and nor does one that is ended"() {
    const cell = new Cell();
    const [ended, kept] = [spawn(awaitNegative, cell), spawn(awaitNegative, cell)];
    // They end up asleep with tickets for their next turn.
    for (let i = 0; i < 16; i++) {
      untilAsleep(2);
      cell.value++;
    }
    untilAsleep(2);
    await ended.terminate();
    await assert.rejects(ended, (error) => isRefusal(error, "TERMINATED", /awaitNegative/));
    for (let i = 0; i < 20; i++) cell.value++;
    cell.value = -1;
    same(await kept, -1);
  },
});
