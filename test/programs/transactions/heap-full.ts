import assert from "node:assert/strict";
import { configure, shared, stats } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import { action, finish } from "../support/schedule.js";

@shared
class Chain {
  text = "";

  constructor(public next: Chain | null) {}
}

const ADVICE = /heap of 2 MB .*heapMegabytes.*TS_ATOMIC_HEAP_MB/;

const raise = action((cell: Cell) => ++cell.value);

configure({ heapMegabytes: 2 });

await cases({
  "a full heap throws after a rollback, and other threads go on"() {
    const [head, cell] = [new Chain(null), new Cell()];
    raise(cell);
    let links = 0;
    const error = thrownBy(() => {
      atomic {
        cell.value = 10;
        for (; ; links++) head.next = new Chain(head.next);
      }
    });
    isRefusal(error, "HEAP_FULL", ADVICE);
    same([head.next, cell.value, links, finish()], [null, 0, 0, 1]);
    assert.ok(stats().heapBytes <= 2 * 2 ** 20);

    isRefusal(
      thrownBy(() => (head.text = "x".repeat(3 * 2 ** 20))),
      "HEAP_FULL",
      ADVICE,
    );
    same(head.text, "");

    configure({ heapMegabytes: 16 });
    head.text = "x".repeat(3 * 2 ** 20);
    same(head.text.length, 3 * 2 ** 20);
  },

  "the transaction after a collection that overflowed the stack is still atomic"() {
    const [head, cell, plain] = [new Chain(null), new Cell(), { value: 0 }];
    const overflow = new RangeError("Maximum call stack size exceeded");
    // A collection begins with this call.
    const { or } = Atomics;
    Atomics.or = () => {
      Atomics.or = or;
      throw overflow;
    };
    const failure = thrownBy(() => {
      for (let i = 0; i < 100; i++) head.text = "x".repeat(2 ** 20);
    });
    thrownBy(() => {
      atomic {
        cell.value = plain.value = 1;
        throw new Error("undo");
      }
    });
    same([failure, cell.value, plain.value], [overflow, 0, 0]);
  },
});
