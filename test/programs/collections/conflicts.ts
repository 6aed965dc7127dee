// Which pairs of operations conflict, with the second forced to commit in the middle of the first.
import assert from "node:assert/strict";
import { SharedArray, SharedCounter, SharedMap, SharedQueue, SharedSortedMap } from "ts-atomic";
import { cases, same } from "../support/cases.js";
import { leaveFastPath } from "../support/cells.js";
import { action, finish, meanwhile, note, takeNotes } from "../support/schedule.js";

type Numbers = SharedMap<number, number>;

const add = action((counter: SharedCounter) => counter.add(10));
const set = action((map: Numbers, key: number) => void map.set(key, -1));
const remove = action((map: Numbers, key: number) => map.delete(key));
const take = action((queue: SharedQueue<number>) => queue.take());
const push = action((array: SharedArray<number>) => array.push(9));

/** Whether the rival's commit made the body run again. */
function conflicts(body: () => unknown): boolean {
  atomic {
    leaveFastPath();
    body();
    note("attempt");
    meanwhile();
  }
  finish();
  return takeNotes().length > 1;
}

function rarelyConflict(map: Numbers): void {
  for (let key = 0; key < 5000; key++) map.set(key * 2, 0);
  let count = 0;
  for (let round = 0; round < 100; round++) {
    (round % 2 === 0 ? set : remove)(map, round * 40 + (round % 2 === 0 ? 1 : 0));
    count += Number(conflicts(() => (round % 4 < 2 ? map.set(5001 + round * 40, 1) : map.delete(5000 + round * 40))));
  }
  same(map.size, 5000);
  assert.ok(count <= 10, `${count} of 100 pairs conflicted`);
}

await cases({
  "additions to a counter never conflict, but a read does"() {
    const counter = new SharedCounter();
    for (let round = 0; round < 20; round++) {
      add(counter);
      same(
        conflicts(() => counter.add()),
        false,
      );
    }
    add(counter);
    same([conflicts(() => counter.value), counter.value], [true, 230]);
  },

  "insertions and deletions of different keys rarely conflict in a SharedMap": () => rarelyConflict(new SharedMap()),
  "nor in a SharedSortedMap": () => rarelyConflict(new SharedSortedMap<number, number>()),

  "a key that was missing, a key that was read, and the size do conflict"() {
    for (const map of [new SharedMap<number, number>([[1, 1]]), new SharedSortedMap<number, number>([[1, 1]])]) {
      set(map, 2);
      same(
        conflicts(() => map.has(2)),
        true,
      );
      remove(map, 1);
      same(
        conflicts(() => map.get(1)),
        true,
      );
      set(map, 3);
      same(
        conflicts(() => map.size),
        true,
      );
    }
  },

  "the two ends of a queue do not conflict"() {
    const queue = new SharedQueue<number>(10);
    for (const item of [1, 2]) queue.put(item);
    take(queue);
    same([conflicts(() => queue.put(3)), [...queue]], [false, [2, 3]]);
  },

  "an element does not conflict with a push, but the length does"() {
    const array = SharedArray.of(1);
    push(array);
    same(
      conflicts(() => array[0]++),
      false,
    );
    push(array);
    same([conflicts(() => array.length), array.slice()], [true, [2, 9, 9]]);
  },
});
