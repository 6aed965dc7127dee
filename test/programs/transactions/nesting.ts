// Rollback, closed nesting, and the ways out of a block.
import { atomic, atomically, shared } from "ts-atomic";
import { cases, counted, firstPath, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells, sum } from "../support/cells.js";
import { moduleTotal, raiseModuleTotal } from "./spellings/elsewhere.js";

const FAILURE = new Error("failure");

declare const absent: Cell;

@shared
class Report {
  cause: Cell | null = null;
}

const failAfter = atomic((write: () => unknown): void => {
  write();
  throw FAILURE;
});

function attempt(write: () => unknown): void {
  try {
    failAfter(write);
  } catch (error) {
    if (error !== FAILURE) throw error;
  }
}

await cases({
  "an exception rolls back, and comes out as it is"() {
    for (const thrown of [FAILURE, undefined, 0, "text"]) {
      const cell = new Cell(1);
      const counts = counted(() => {
        const caught = thrownBy(() => {
          atomic {
            cell.value = 2;
            cell.value = 3;
            throw thrown;
          }
        });
        same(caught === thrown, true);
      });
      same([cell.value, counts], [1, { exception: 1 }]);
    }
  },

  "a large transaction rolls back"() {
    const cells = makeCells(3000, 1);
    attempt(() => cells.forEach((cell) => cell.value++));
    same(sum(cells), 3000);
  },

  "an inner transaction that throws is undone alone"() {
    for (const inSoftware of [false, true]) {
      const [both, inner, outer] = makeCells(3);
      let seen: number[];
      atomic {
        if (inSoftware) leaveFastPath();
        both.value = 1;
        attempt(() => (both.value = inner.value = 2));
        seen = [both.value, inner.value];
        outer.value = 3;
      }
      same([seen, both.value, inner.value, outer.value], [[1, 0], 1, 0, 3]);
    }
  },

  "an inner commit is undone with its parent"() {
    const cell = new Cell();
    attempt(() => atomically(() => cell.value++));
    same(cell.value, 0);
  },

  "nested transactions commit as one"() {
    const cell = new Cell();
    const counts = counted(() => atomically(() => atomically(() => cell.value++) + atomically(() => cell.value++)));
    same([cell.value, counts], [2, { [firstPath]: 1 }]);
  },

  "each of many levels keeps its own writes"() {
    const cell = new Cell();
    const seen: number[] = [];
    const level = (depth: number): void => {
      cell.value = depth;
      if (depth < 50) attempt(() => level(depth + 1));
      if (cell.value !== depth) throw new Error(`Level ${depth} sees ${cell.value}`);
      seen.push(depth);
    };
    atomically(() => level(1));
    same([cell.value, seen], [1, [1]]);
  },

  "an inner rollback restores what the outer transaction made and declared"() {
    const result = atomically(() => {
      const made = new Cell(1);
      const list = [1];
      let own = 1;
      try {
        atomic {
          made.value = own = 2;
          list.push(2);
          throw FAILURE;
        }
      } catch {
        return [made.value, own, list];
      }
    });
    same(result, [1, 1, [1]]);
  },

  "an exception carries out what the transaction made"() {
    const cell = new Cell(1);
    const report = thrownBy(() => {
      atomic {
        const made = new Report();
        cell.value = 2;
        atomic {
          made.cause = new Cell(cell.value);
        }
        throw made;
      }
    });
    same([(report as Report).cause?.value, cell.value], [2, 1]);
  },

  "outer variables are restored"() {
    let [assigned, viaClosure, swapped] = [1, 1, [1, 2]];
    const raise = (): number => viaClosure++;
    const withParameter = (parameter: number): number => {
      try {
        atomic {
          parameter = assigned = 2;
          [swapped] = [[2, 1]];
          raise();
          raiseModuleTotal();
          throw FAILURE;
        }
      } catch {
        return parameter;
      }
    };
    same([withParameter(1), assigned, viaClosure, swapped, moduleTotal], [1, 1, 1, [1, 2], 0]);
  },

  "return commits"() {
    const cell = new Cell();
    const next = (): number => {
      atomic {
        atomic {
          return ++cell.value;
        }
      }
    };
    same([counted(next), next(), cell.value], [{ [firstPath]: 1 }, 2, 2]);
  },

  "break and continue commit, and then act on the user's loop"() {
    const cell = new Cell();
    const reached: number[] = [];
    const counts = counted(() => {
      for (let i = 0; i < 10; i++) {
        atomic {
          cell.value++;
          if (i === 1) continue;
          if (i === 3) break;
        }
        reached.push(i);
      }
    });
    same([cell.value, reached, counts], [4, [0, 2], { [firstPath]: 4 }]);
  },

  "labels, switch and do reach through a block"() {
    const trace: string[] = [];
    rows: for (const row of [0, 1, 2]) {
      for (const column of [0, 1]) atomic {
        trace.push(`${row}${column}`);
        if (row === 0) continue rows;
        if (column === 1) break rows;
      }
    }
    switch (trace.length) {
      case 3:
        atomic {
          if (trace.push("case") > 0) break;
        }
        trace.push("fell through");
    }
    do atomic {
      trace.push("do");
    } while (trace.length < 6);
    same(trace, ["00", "10", "11", "case", "do", "do"]);
  },

  "a generator's store to a shared buffer is not left out of a replay"() {
    function* fill(view: Int32Array): Generator<void> {
      view[0] = 1;
      yield;
    }
    const steps = fill(new Int32Array(new SharedArrayBuffer(4)));
    attempt(() => steps.next());
    const refusal = thrownBy(() => steps.next());
    isRefusal(refusal, "UNSAFE_CALL", /neither undone nor replayed/);
  },

  "a constant that is only declared is not read ahead of its guard"() {
    atomic {
      if (typeof absent !== "undefined") absent.value++;
    }
  },

  "finally runs inside the transaction, and is undone with it"() {
    const cell = new Cell();
    const run = (fails: boolean): number => {
      atomic {
        try {
          if (fails) throw FAILURE;
          return cell.value;
        } finally {
          cell.value++;
        }
      }
    };
    same([run(false), thrownBy(() => run(true)), cell.value], [0, FAILURE, 1]);
  },
});
