import assert from "node:assert/strict";
import { atomically, beforeCommit, onAbort, onCommit, orElse, retry, SharedQueue } from "ts-atomic";
import { cases, isOptimistic, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells } from "../support/cells.js";
import { action, finish, meanwhile, takeNotes, unnoticed } from "../support/schedule.js";
import { putToSleep } from "./bedtime.js";

const when = (cell: Cell, name: string): string => (cell.value === 0 ? retry() : name);

const awaitAny = action((a: Cell, b: Cell, c: Cell, view: Int32Array) =>
  orElse(
    () =>
      orElse(
        () => when(a, "a"),
        () => when(b, "b"),
      ),
    () => (view[0] === 0 ? retry() : "view"),
    () => when(c, "c"),
  ),
);

const chooseThenWait = action((a: Cell, gate: Cell) => {
  atomic {
    const choice = orElse(
      () => when(a, "a"),
      () => "default",
    );
    return choice === "a" ? choice : when(gate, choice);
  }
});

const raise = action((cell: Cell) => cell.value++);

function leavesNothing(prepare: () => void): void {
  const [cell, queue, view] = [new Cell(), new SharedQueue<Cell>(), new Uint8Array(new SharedArrayBuffer(4))];
  const ordinary = { count: 0, list: [1], map: new Map([[1, 1]]) };
  let outer = 0;
  let seen: unknown;
  atomic {
    prepare();
    let own = 1;
    const [made, record] = [new Cell(1), { count: 1 }];
    cell.value = view[0] = 1;
    const result = orElse(
      () => {
        cell.value = made.value = record.count = view[0] = view[1] = ordinary.count = own = outer = 2;
        ordinary.list.push(2);
        ordinary.map.delete(1);
        queue.put(new Cell());
        onCommit(() => unnoticed.note("onCommit"));
        beforeCommit(() => unnoticed.note("beforeCommit"));
        atomic {
          cell.value = own = 3;
          retry();
        }
      },
      () => [cell.value, made.value, record.count, view[0], own],
    );
    seen = [result, cell.value, made.value, record.count, own];
  }
  same(seen, [[1, 1, 1, 1, 1], 1, 1, 1, 1]);
  same([cell.value, queue.size, [...view], outer, takeNotes()], [1, 0, [1, 0, 0, 0], 0, []]);
  same(ordinary, { count: 0, list: [1], map: new Map([[1, 1]]) });
}

await cases({
  "the first branch that does not retry is the only one to take effect"() {
    const cells = makeCells(3);
    const branch = (i: number) => (): number => (cells[i].value++, i === 0 ? retry() : i);
    same(orElse(branch(0), branch(1), branch(2)), 1);
    same(orElse(branch(2)), 2);
    same(
      cells.map((cell) => cell.value),
      [0, 1, 1],
    );
  },

  "an abandoned branch leaves nothing behind": () => leavesNothing(() => {}),
  "nor does it in software": () => leavesNothing(leaveFastPath),

  "its abort handlers run before the next branch"() {
    orElse(
      () => (onAbort(unnoticed.note), retry()),
      () => unnoticed.note("second"),
    );
    same(takeNotes().slice(-2), ["retry", "second"]);
  },

  "an exception is not a retry, and catch does not see one"() {
    const cell = new Cell();
    const failing = (): never => assert.fail(`failed at ${++cell.value}`);
    assert.throws(() => orElse(failing, () => 1), /failed at 1/);
    const swallowing = (): string => {
      try {
        return retry();
      } catch {
        return "caught";
      }
    };
    same([orElse(swallowing, () => "second"), cell.value], ["second", 0]);
  },

  "when all branches retry, what any of them read wakes it"() {
    for (const [index, name] of ["a", "b", "c", "view"].entries()) {
      const [cells, view] = [makeCells(3), new Int32Array(new SharedArrayBuffer(4))];
      awaitAny(cells[0], cells[1], cells[2], view);
      putToSleep();
      atomically(() => (name === "view" ? view[0]++ : cells[index].value++));
      same(finish(), name);
    }
  },

  "an abandoned branch's reads wake a later retry"() {
    const [a, gate] = makeCells(2);
    chooseThenWait(a, gate);
    putToSleep();
    a.value = 1;
    same(finish(), "a");
  },

  "an abandoned branch's reads are validated"() {
    for (const prepare of [() => {}, leaveFastPath]) {
      const [a, outcome] = makeCells(2);
      raise(a);
      let choice: string;
      atomic {
        prepare();
        choice = orElse(
          () => when(a, "a"),
          () => "default",
        );
        meanwhile();
        outcome.value = 1;
      }
      finish();
      same(choice, isOptimistic ? "a" : "default");
    }
  },

  "with nothing read it throws DEADLOCK, and it takes only functions"() {
    isRefusal(
      thrownBy(() => orElse(retry, retry)),
      "DEADLOCK",
      /read nothing/,
    );
    isRefusal(
      thrownBy(() => orElse(() => 1, 2 as never)),
      "BAD_ARGUMENT",
      /orElse/,
    );
  },
});
