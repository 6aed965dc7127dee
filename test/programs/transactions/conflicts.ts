// Two transactions that meet at a chosen point end as if one had run after the other.
import { root, shared } from "ts-atomic";
import { cases, counted, firstPath, isOptimistic, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath } from "../support/cells.js";
import { action, finish, meanwhile, note, pause, takeNotes, unnoticed } from "../support/schedule.js";

@shared
class Holder {
  constructor(public item: Cell | null) {}
}

const add = action((cell: Cell, amount: number) => {
  atomic {
    cell.value += amount;
  }
});

const addInSoftware = action((cell: Cell, amount: number) => {
  atomic {
    leaveFastPath();
    cell.value += amount;
  }
});

const goOffCall = action((own: Cell, other: Cell) => {
  atomic {
    if (own.value + other.value === 2) own.value = 0;
  }
});

const assignOutside = action((cell: Cell, value: number) => (cell.value = value));
const readOutside = action((cell: Cell) => cell.value);

const readBoth = action((a: Cell, b: Cell) => {
  atomic {
    return [a.value, b.value];
  }
});

const readAroundPause = action((a: Cell, b: Cell) => {
  atomic {
    leaveFastPath();
    const first = a.value;
    pause();
    const second = b.value;
    unnoticed.note([first, second]);
  }
  return takeNotes();
});

const privatise = action((holder: Holder) => {
  let item: Cell | null;
  atomic {
    item = holder.item;
    holder.item = null;
  }
  const before = item?.value;
  pause();
  return [before, item?.value];
});

const askForRoot = action(() => root("contested", () => new Cell(2)));

await cases({
  "no update is lost"() {
    const cell = new Cell();
    add(cell, 10);
    const counts = counted(() => {
      atomic {
        const seen = cell.value;
        note(seen);
        meanwhile();
        cell.value = seen + 1;
      }
      finish();
    });
    same(cell.value, 11);
    same(takeNotes(), isOptimistic ? [0, 10] : [0]);
    same(counts, { [firstPath]: 2, ...(isOptimistic && { conflict: 1 }) });
  },

  "no update is lost between any two paths"() {
    for (const rival of [add, addInSoftware, assignOutside]) {
      for (const inSoftware of [false, true]) {
        const cell = new Cell();
        rival(cell, 10);
        atomic {
          if (inSoftware) leaveFastPath();
          const seen = cell.value;
          meanwhile();
          cell.value = seen + 1;
        }
        finish();
        same(cell.value, rival === assignOutside && !isOptimistic ? 10 : 11);
      }
    }
  },

  "write skew is ruled out"() {
    for (const inSoftware of [false, true]) {
      const [alice, bob] = [new Cell(1), new Cell(1)];
      goOffCall(bob, alice);
      atomic {
        if (inSoftware) leaveFastPath();
        const onCall = alice.value + bob.value;
        meanwhile();
        if (onCall === 2) alice.value = 0;
      }
      finish();
      same([alice.value, bob.value], isOptimistic ? [1, 0] : [0, 1]);
    }
  },

  "a software transaction outlives a commit to other data"() {
    const [mine, theirs] = [new Cell(), new Cell()];
    add(theirs, 1);
    atomic {
      leaveFastPath();
      note(mine.value);
      meanwhile();
      mine.value += theirs.value + 5;
    }
    finish();
    same(takeNotes(), [0]);
    same(mine.value, isOptimistic ? 6 : 5);
  },

  "an access outside a block never sees a store that is rolled back"() {
    const cell = new Cell(1);
    readOutside(cell);
    thrownBy(() => {
      atomic {
        cell.value = 2;
        unnoticed.meanwhile();
        throw new Error("undo");
      }
    });
    same(finish(), 1);
  },

  "a rollback never undoes a store from outside a block"() {
    const cell = new Cell(1);
    assignOutside(cell, 7);
    thrownBy(() => {
      atomic {
        cell.value = 2;
        unnoticed.meanwhile();
        throw new Error("undo");
      }
    });
    finish();
    same(cell.value, 7);
  },

  "a transaction never sees half of a writer's stores"() {
    const [a, b] = [new Cell(), new Cell()];
    readBoth(a, b);
    let overtook: boolean;
    atomic {
      a.value = 1;
      overtook = unnoticed.meanwhile();
      b.value = 1;
    }
    same(finish(), overtook ? [0, 0] : [1, 1]);
  },

  "a software transaction never sees the stores that a fast one has in place"() {
    const [a, b] = [new Cell(), new Cell()];
    readAroundPause(a, b);
    // Under `lock`, the rival would pause with the lock held.
    if (isOptimistic) meanwhile();
    thrownBy(() => {
      atomic {
        b.value = 1;
        unnoticed.meanwhile();
        throw new Error("undo");
      }
    });
    same(new Set((finish() as number[][]).flat()), new Set([0]));
  },

  "a privatised object gets no late write"() {
    for (const inSoftware of [false, true]) {
      const holder = new Holder(new Cell());
      privatise(holder);
      atomic {
        if (inSoftware) leaveFastPath();
        const { item } = holder;
        if (item !== null) {
          meanwhile();
          item.value = 1;
        }
      }
      same(finish(), isOptimistic ? [0, 0] : [1, 1]);
    }
  },

  "two threads that make one root get the same object"() {
    askForRoot();
    const mine = root("contested", () => {
      meanwhile();
      return new Cell(1);
    });
    same(finish() === mine, true);
    same(mine.value, isOptimistic ? 2 : 1);
  },
});
