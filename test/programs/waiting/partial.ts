// A conflict that is confined to a nested block.
import { atomically, onAbort, onCommit, untracked } from "ts-atomic";
import { cases, isOptimistic, same } from "../support/cases.js";
import { Cell, makeCells } from "../support/cells.js";
import { action, finish, meanwhile, pause, takeNotes, unnoticed } from "../support/schedule.js";

const { note } = unnoticed;
const inSoftware = (): void => untracked(() => {});

const add = action((...cells: Cell[]) => atomically(() => cells.forEach((cell) => (cell.value += 10))));
const addToElement = action((view: Int32Array) => atomically(() => (view[0] += 10)));
const keepAdding = action((cell: Cell, done: Cell) => {
  for (; done.value === 0; pause()) cell.value++;
});

/** Returns the blocks that ran. `read` is in the innermost, and the rival moves after it. */
function nest(outer: Cell, read: () => number): { blocks: unknown[]; seen: number } {
  const [count, list] = [new Cell(), [] as number[]];
  let variable = 0;
  let seen: number;
  atomic {
    inSoftware();
    note("outer");
    count.value += 1 + outer.value * 0;
    atomic {
      note("middle");
      atomic {
        note("inner");
        onAbort(note);
        onCommit(() => note("commit"));
        count.value++;
        list.push(++variable);
        seen = read();
        meanwhile();
      }
    }
  }
  finish();
  same([count.value, list, variable], [2, [1], 1]);
  return { blocks: takeNotes(), seen };
}

const ONCE = { blocks: ["outer", "middle", "inner", "commit"], seen: 0 };
const INNER_TWICE = { blocks: ["outer", "middle", "inner", "conflict", "inner", "commit"], seen: 10 };

await cases({
  "only the block that read the field runs again"() {
    const [outer, inner] = makeCells(2);
    add(inner);
    same(
      nest(outer, () => inner.value),
      isOptimistic ? INNER_TWICE : ONCE,
    );
  },

  "the same for a buffer"() {
    const view = new Int32Array(new SharedArrayBuffer(4));
    addToElement(view);
    same(
      nest(new Cell(), () => view[0]),
      isOptimistic ? INNER_TWICE : ONCE,
    );
  },

  "a conflict that the parent shares runs the parent again"() {
    const [outer, inner] = makeCells(2);
    add(outer, inner);
    const blocks = ["outer", "middle", "inner", "conflict", ...ONCE.blocks];
    same(
      nest(outer, () => inner.value),
      isOptimistic ? { blocks, seen: 10 } : ONCE,
    );
  },

  "an unrelated commit runs nothing again"() {
    const [outer, inner, other] = makeCells(3);
    add(other);
    same(
      nest(outer, () => inner.value),
      ONCE,
    );
  },

  "a block that conflicts every time still finishes"() {
    const [cell, copy, done] = makeCells(3);
    keepAdding(cell, done);
    atomic {
      inSoftware();
      atomic {
        copy.value = cell.value;
        meanwhile();
      }
      note(cell.value - copy.value);
      done.value = 1;
    }
    finish();
    same(takeNotes(), [0]);
  },
});
