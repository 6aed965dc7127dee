// The fast path, then software, then serial.
import assert from "node:assert/strict";
import { cases, counted, firstPath, hasFastPath, isOptimistic, same, secondPath } from "../support/cases.js";
import { Cell, makeCells, sum } from "../support/cells.js";
import { action, finish, meanwhile, note, pause, takeNotes } from "../support/schedule.js";

const overflowed = { [secondPath]: 1, ...(hasFastPath && { capacity: 1 }) };

function work(steps: number): number {
  let state = 1;
  for (let i = 0; i < steps; i++) state = (state * 31) % 1009;
  return state;
}

const pester = action((cell: Cell, stop: Cell) => {
  while (stop.value === 0) {
    atomic {
      cell.value++;
    }
    pause();
  }
});

const writeThenWork = action((cell: Cell) => {
  atomic {
    cell.value = 1;
    cell.value += work(100_000);
    note("attempt");
    pause();
  }
  return takeNotes();
});

await cases({
  "a small transaction commits on the first path"() {
    const cell = new Cell();
    const counts = counted(() => {
      for (let i = 0; i < 100; i++) atomic {
        cell.value++;
      }
    });
    same([counts, cell.value], [{ [firstPath]: 100 }, 100]);
  },

  "an access outside a block is not counted"() {
    const cell = new Cell();
    same(
      counted(() => cell.value++),
      {},
    );
  },

  "too many stores overflow the fast path, and each is made once"() {
    const cells = makeCells(5000, 1);
    const counts = counted(() => {
      atomic {
        for (const cell of cells) cell.value += 2;
      }
    });
    same([counts, sum(cells)], [overflowed, 15_000]);
  },

  "so does too much work after a store"() {
    const cell = new Cell();
    const counts = counted(() => {
      atomic {
        cell.value++;
        work(100_000);
      }
    });
    same([counts, cell.value], [overflowed, 1]);
  },

  "a long reader stays on the first path"() {
    const cells = makeCells(5000, 1);
    let total = 0;
    const counts = counted(() => {
      atomic {
        total = sum(cells);
      }
    });
    same([counts, total], [{ [firstPath]: 1 }, 5000]);
  },

  "a site that always overflows stops trying the fast path, and returns to it once it fits"() {
    const cells = makeCells(400);
    const touch = (count: number, times: number): void => {
      for (let i = 0; i < times; i++) atomic {
        for (let k = 0; k < count; k++) cells[k].value++;
      }
    };
    const { capacity = 0, ...commits } = counted(() => touch(400, 200));
    same(commits, { [secondPath]: 200 });
    assert.ok(capacity < 20, `${capacity} capacity aborts`);
    touch(1, 2000);
    same(
      counted(() => touch(1, 10)),
      { [firstPath]: 10 },
    );
  },

  "a transaction that always loses ends up serial"() {
    const [cell, stop, copy] = makeCells(3);
    pester(cell, stop);
    const counts = counted(() => {
      atomic {
        const seen = cell.value;
        note(meanwhile());
        copy.value = cell.value - seen + 1;
      }
    });
    stop.value = 1;
    finish();
    // Only the last attempt gets as far as its note, and it has kept the rival out.
    same(takeNotes(), [false]);
    same(copy.value, 1);
    assert.ok(isOptimistic ? counts.conflict > 1 && counts.conflict < 20 : counts.conflict === undefined);
    assert.ok(counts.serial >= 1);
  },

  "long transactions on disjoint data overlap, though each writes first"() {
    const [mine, theirs] = makeCells(2);
    writeThenWork(theirs);
    const counts = counted(() => {
      atomic {
        mine.value = 1;
        mine.value += work(100_000);
        // True only if the rival gets to the end of its own body while this transaction is open.
        note(meanwhile());
      }
      same(finish(), ["attempt"]);
    });
    same(takeNotes(), [isOptimistic]);
    same(counts, { [secondPath]: 2, ...(hasFastPath && { capacity: 2 }) });
    same([mine.value, theirs.value], Array(2).fill(1 + work(100_000)));
  },
});
