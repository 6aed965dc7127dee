import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { atomically, irrevocable, openNested, orElse, pure, retry, untracked } from "ts-atomic";
import { cases, isOptimistic, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells, sum } from "../support/cells.js";
import { action, finish, meanwhile, takeNotes, unnoticed } from "../support/schedule.js";
import { putToSleep } from "./bedtime.js";

const { note } = unnoticed;
const PATHS = [() => {}, leaveFastPath];
const once = (event: unknown): void => irrevocable(() => note(event));
const vouched = pure((): void => {});

const add = action((cell: Cell) => atomically(() => (cell.value += 10)));
const awaitElement = action((view: Int32Array) => atomically(() => view[0] || retry()));

await cases({
  "it may do I/O, in a transaction or outside"() {
    same(
      atomically(() => irrevocable(() => existsSync("out"))),
      true,
    );
    same(
      irrevocable(() => existsSync("out")),
      true,
    );
  },

  "a conflict before it is found before it runs, even in a nested block"() {
    for (const prepare of PATHS) {
      const cell = new Cell();
      add(cell);
      atomic {
        prepare();
        const seen = cell.value;
        meanwhile();
        atomic {
          once(seen);
        }
        cell.value = seen + 1;
      }
      finish();
      same([cell.value, takeNotes()], [11, [isOptimistic ? 10 : 0]]);
    }
  },

  "after it, a rival has to wait"() {
    for (const prepare of PATHS) {
      const cell = new Cell();
      add(cell);
      atomic {
        prepare();
        const seen = cell.value;
        atomic {
          once(seen);
        }
        note(meanwhile());
        cell.value = seen + 1;
      }
      same([finish(), takeNotes()], [11, [0, false]]);
    }
  },

  "nothing that would restart another attempt restarts this one"() {
    const [cells, view] = [makeCells(1000), new Uint8Array(new SharedArrayBuffer(2 ** 23 + 4))];
    atomic {
      view[0] = cells[0].value = 1;
      once("once");
      for (const cell of cells) cell.value++;
      vouched();
      view.fill(2, 1);
      openNested(() => untracked(() => cells[1].value++));
    }
    same([sum(cells), view[0], view.at(-1), takeNotes()], [1002, 1, 2, ["once"]]);
  },

  "it sees the transaction's writes, and its own wake a sleeper"() {
    for (const prepare of PATHS) {
      const [cell, view] = [new Cell(), new Int32Array(new SharedArrayBuffer(8))];
      awaitElement(view);
      putToSleep();
      atomic {
        prepare();
        cell.value = view[1] = 2;
        irrevocable(() => Atomics.store(view, 0, cell.value++ + Atomics.load(view, 1)));
      }
      same([finish(), cell.value], [4, 3]);
    }
  },

  "a throw after it rolls back the data, scope by scope"() {
    for (const prepare of PATHS) {
      const [cell, view, ordinary] = [new Cell(), new Uint8Array(new SharedArrayBuffer(4)), { count: 0 }];
      assert.throws(() => {
        atomic {
          prepare();
          cell.value = view[0] = ordinary.count = 1;
          try {
            atomic {
              cell.value = view[0] = view[1] = ordinary.count = 2;
              irrevocable(() => note(cell.value++));
              throw new Error("inner");
            }
          } catch {
            note([cell.value, view[0], view[1], ordinary.count]);
          }
          throw new Error("outer");
        }
      }, /outer/);
      same([cell.value, [...view], ordinary.count, takeNotes()], [0, [0, 0, 0, 0], 0, [2, [1, 1, 0, 1]]]);
    }
  },

  "retry after it throws IRREVOCABLE, and rolls back"() {
    const cell = new Cell();
    const bodies: (() => unknown)[] = [
      () => (once("once"), retry()),
      () => irrevocable(() => (note("once"), retry())),
      () =>
        orElse(
          () => (once("once"), retry()),
          () => "second",
        ),
      () => (once("once"), orElse(retry, retry)),
    ];
    for (const body of bodies) {
      isRefusal(
        thrownBy(() => atomically(() => (cell.value++, body()))),
        "IRREVOCABLE",
        /after irrevocable/,
      );
      same([cell.value, takeNotes()], [0, ["once"]]);
    }
  },

  "a branch that began after it can still be abandoned"() {
    const cell = new Cell();
    const choice = atomically(
      () => (
        once("once"),
        orElse(
          () => (cell.value++, retry()),
          () => "second",
        )
      ),
    );
    same([choice, cell.value, takeNotes()], ["second", 0, ["once"]]);
  },
});
