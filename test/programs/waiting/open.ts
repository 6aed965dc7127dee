// openNested and untracked. Each begins its transaction, where leaving the fast path costs no attempt.
import assert from "node:assert/strict";
import { atomically, beforeCommit, irrevocable, onAbort, onCommit, openNested, retry } from "ts-atomic";
import { shared, untracked } from "ts-atomic";
import { cases, isOptimistic, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, makeCells } from "../support/cells.js";
import { action, finish, meanwhile, takeNotes, unnoticed } from "../support/schedule.js";
import { expectUndisturbed, putToSleep } from "./bedtime.js";

const { note } = unnoticed;

@shared
class Holder {
  item: Cell | undefined;
}

const inSoftware = (): void => untracked(() => {});

function committed(body: () => unknown): void {
  atomic {
    inSoftware();
    body();
  }
}

function rolledBack(body: () => unknown): void {
  assert.throws(() => committed(() => (body(), assert.fail("The parent fails"))), /The parent fails/);
}

const readBoth = action((a: Cell, b: Cell) => atomically(() => [a.value, b.value]));
const add = action((cell: Cell) => atomically(() => (cell.value += 10)));
const addToElement = action((view: Int32Array) => atomically(() => (view[0] += 10)));
const awaitValue = action((cell: Cell) => atomically(() => cell.value || retry()));
const awaitInChild = action((cell: Cell) => atomically(() => openNested(() => cell.value || retry())));
const awaitTracked = action((tracked: Cell, other: Cell) =>
  atomically(() => (untracked(() => other.value), tracked.value || retry())),
);

await cases({
  "a child's commit is visible at once, and its parent's writes are not"() {
    const [child, parent] = makeCells(2);
    readBoth(child, parent);
    committed(() => {
      parent.value = 1;
      openNested(() => child.value++);
      meanwhile();
    });
    same([finish(), parent.value], [isOptimistic ? [1, 0] : [1, 1], 1]);
  },

  "it outlasts the parent's rollback, and wakes a sleeper"() {
    const [cell, view, ordinary] = [new Cell(), new Int32Array(new SharedArrayBuffer(4)), { count: 0 }];
    awaitValue(cell);
    putToSleep();
    rolledBack(() => atomically(() => openNested(() => (cell.value = view[0] = ordinary.count = 1))));
    same([finish(), view[0], ordinary.count], [1, 1, 1]);
  },

  "a child that throws commits nothing, and one that retries waits"() {
    const cell = new Cell();
    assert.throws(() => committed(() => openNested(() => assert.fail(`at ${++cell.value}`))), /at 1/);
    awaitInChild(cell);
    putToSleep();
    cell.value = 4;
    same(finish(), 4);
  },

  "a child writes what its parent has read"() {
    const [cell, view, copy] = [new Cell(), new Int32Array(new SharedArrayBuffer(4)), new Cell()];
    committed(() => {
      const before = cell.value + view[0];
      openNested(() => (cell.value++, view[0]++));
      copy.value = cell.value + view[0];
      note([before, copy.value]);
    });
    same([cell.value, view[0], takeNotes()], [1, 1, [[0, 2]]]);
  },

  "the parent's reads are still validated after that"() {
    const [cell, copy] = makeCells(2);
    add(cell);
    committed(() => {
      const before = cell.value;
      openNested(() => cell.value++);
      meanwhile();
      copy.value = before;
    });
    finish();
    same([copy.value, cell.value], isOptimistic ? [11, 12] : [0, 11]);
  },

  "the child's own reads are not"() {
    const [cell, copy] = makeCells(2);
    add(cell);
    committed(() => {
      const id = openNested(() => cell.value++);
      meanwhile();
      copy.value = id + 1;
    });
    finish();
    same([copy.value, cell.value], [1, 11]);
  },

  "a conflict in the child loses no update"() {
    const cell = new Cell();
    add(cell);
    committed(() => {
      note("parent");
      openNested(() => {
        const seen = cell.value;
        meanwhile();
        cell.value = seen + 1;
      });
    });
    finish();
    same([cell.value, takeNotes()], [11, ["parent"]]);
  },

  "a child reads and writes what its parent has written"() {
    for (const end of [committed, rolledBack]) {
      const [both, readOnly, again] = makeCells(3);
      end(() => {
        both.value = readOnly.value = again.value = 5;
        openNested(() => ((both.value += readOnly.value), again.value++));
        note(both.value);
        again.value = 20;
      });
      same([both.value, readOnly.value, again.value], end === committed ? [10, 5, 20] : [10, 0, 6]);
      same(takeNotes(), [10]);
    }
  },

  "so it does with the bytes of one word, and an earlier child does not run again"() {
    for (const end of [committed, rolledBack]) {
      const bytes = new Uint8Array(new SharedArrayBuffer(4));
      const count = new Cell();
      end(() => {
        openNested(() => count.value++);
        bytes[0] = bytes[1] = 5;
        openNested(() => ((bytes[1] += bytes[0]), (bytes[2] = 7)));
        bytes[3] = 9;
      });
      same([count.value, [...bytes]], [1, end === committed ? [5, 10, 7, 9] : [0, 10, 7, 0]]);
    }
  },

  "what the parent does later to the child's ordinary data is undone"() {
    const [list, record] = [[3, 1, 2], { a: 1, b: 2, c: 3 } as Record<string, number>];
    const map = new Map(Object.entries(record));
    rolledBack(() => {
      openNested(() => (list.sort(), delete record.a, map.delete("a")));
      list.reverse();
      delete record.b;
      map.delete("b");
    });
    same(
      [list, Object.keys(record), [...map.keys()]],
      [
        [1, 2, 3],
        ["b", "c"],
        ["b", "c"],
      ],
    );
  },

  "so is what it does to a new object that the child gave away"() {
    const [holder, kept] = [new Holder(), [] as { count: number }[]];
    assert.throws(() => {
      atomic {
        inSoftware();
        const [cell, record] = [new Cell(1), { count: 1 }];
        openNested(() => ((holder.item = cell), kept.push(record)));
        cell.value = record.count = 2;
        throw new Error("undo");
      }
    }, /undo/);
    same([holder.item?.value, kept], [1, [{ count: 1 }]]);
  },

  "a rollback leaves what was written for good to a typed array, however much else of it the parent wrote"() {
    const fill = (array: Int32Array, from: number): void => {
      for (let i = from; i < from + 40; i++) array[i] = -1;
    };
    const ways: ((array: Int32Array) => unknown)[] = [
      (array) => openNested(() => (array[99] = 7)),
      (array) => irrevocable(() => (array[99] = 7)),
      (array) => irrevocable(() => (atomically(() => fill(array, 0)), (array[99] = 7))),
      (array) => {
        try {
          atomic {
            onAbort(() => (array[99] = 7));
            throw new Error("The child fails");
          }
        } catch {
          // Only the handler matters.
        }
      },
    ];
    for (const writeForGood of ways) {
      const array = new Int32Array(100);
      rolledBack(() => (fill(array, 0), writeForGood(array), fill(array, 40)));
      same([...array], [...Array<number>(99).fill(0), 7]);
    }
  },

  "a child's handlers are its own"() {
    rolledBack(() => {
      onCommit(() => note("parent commits"));
      onAbort(() => note("parent aborts"));
      openNested(() => {
        onAbort(() => note("child aborts"));
        onCommit(() => note("child commits"));
        beforeCommit(() => note("child prepares"));
      });
    });
    same(takeNotes(), ["child prepares", "child commits", "parent aborts"]);
    const cell = new Cell();
    assert.throws(
      () => committed(() => openNested(() => (cell.value++, beforeCommit(() => assert.fail("veto"))))),
      /veto/,
    );
    same(cell.value, 0);
  },

  "an untracked read does not conflict"() {
    const [cell, view, copy] = [new Cell(), new Int32Array(new SharedArrayBuffer(4)), new Cell()];
    for (const rival of [() => add(cell), () => addToElement(view)]) {
      const before = cell.value + view[0];
      rival();
      committed(() => {
        const seen = untracked(() => cell.value + view[0]);
        meanwhile();
        copy.value = seen;
      });
      finish();
      same(copy.value, before);
    }
  },

  "a tracked read of the same field still does, and so does one beside a write"() {
    const reads = [
      (cell: Cell) => (untracked(() => cell.value), cell.value),
      (cell: Cell) => [cell.value, untracked(() => cell.value)][0],
      (cell: Cell) => untracked(() => cell.value++),
    ];
    for (const read of reads) {
      const [cell, copy] = makeCells(2);
      add(cell);
      committed(() => {
        copy.value = read(cell);
        meanwhile();
      });
      finish();
      same(copy.value, isOptimistic ? 10 : 0);
    }
  },

  "an untracked read sees the transaction's writes, and ends no wait"() {
    const [tracked, other] = makeCells(2);
    rolledBack(() => ((other.value = 3), note(untracked(() => other.value))));
    same(takeNotes(), [3]);
    isRefusal(
      thrownBy(() => atomically(() => untracked(() => other.value) || retry())),
      "DEADLOCK",
      /read nothing/,
    );
    awaitTracked(tracked, other);
    putToSleep();
    expectUndisturbed(() => other.value++);
    tracked.value = 2;
    same(finish(), 2);
  },

  "a site that leaves the fast path late loses only its first attempt"() {
    const cell = new Cell();
    for (let i = 0; i < 100; i++) {
      atomic {
        onAbort(note);
        cell.value++;
        untracked(() => cell.value);
      }
    }
    assert.ok(takeNotes().length <= 1);
  },

  "outside a transaction, each starts one"() {
    const cell = new Cell();
    for (const start of [openNested, untracked]) {
      assert.throws(() => start(() => assert.fail(`at ${++cell.value}`)), /at 1/);
      same(
        start(() => cell.value),
        0,
      );
    }
  },
});
