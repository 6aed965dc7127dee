import assert from "node:assert/strict";
import { once } from "node:events";
import { atomically, beforeCommit, irrevocable, onAbort, onCommit, orElse, retry, SharedQueue } from "ts-atomic";
import { cases, hasFastPath, isOptimistic, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells } from "../support/cells.js";
import { action, finish, meanwhile, takeNotes, unnoticed } from "../support/schedule.js";
import { putToSleep } from "./bedtime.js";

const { note } = unnoticed;
const PATHS = [() => {}, leaveFastPath];

function registerAll(name: string): void {
  beforeCommit(() => note(`before ${name}`));
  onCommit(() => note(`commit ${name}`));
  onAbort((cause) => cause !== "capacity" && note(`${cause} ${name}`));
}

function fail(message: string): never {
  throw new Error(message);
}

/** A nested transaction that is rolled back, in a parent that goes on. */
function failAfter(body: () => void): void {
  try {
    atomic {
      body();
      fail("nested");
    }
  } catch {
    // Only the rollback matters.
  }
}

const raise = action((cell: Cell) => atomically(() => cell.value++));
const read = action((cell: Cell) => cell.value);
const takeLater = action((queue: SharedQueue<number>, cell: Cell) => {
  atomic {
    onCommit(() => (cell.value = queue.take()));
  }
});
const waitWithHandlers = action((gate: Cell) => {
  atomic {
    registerAll("a");
    if (gate.value === 0) retry();
  }
  return takeNotes();
});

// The warnings are expected, and listened for.
process.removeAllListeners("warning");

await cases({
  "commit handlers run in order, nested ones included"() {
    atomic {
      registerAll("a");
      atomic {
        registerAll("b");
      }
      beforeCommit(() => registerAll("d"));
      registerAll("c");
      note("body");
    }
    same(takeNotes(), [
      "body",
      ...["before", "commit"].flatMap((kind) => [..."abcd"].map((name) => `${kind} ${name}`)),
    ]);
  },

  "abort handlers run in reverse, after the rollback"() {
    const cell = new Cell();
    let variable = 0;
    assert.throws(() => {
      atomic {
        cell.value = variable = 1;
        onAbort(() => note([cell.value, variable]));
        registerAll("a");
        atomic {
          registerAll("b");
        }
        fail("outer");
      }
    }, /outer/);
    same(takeNotes(), ["exception b", "exception a", [0, 0]]);
  },

  "a nested rollback runs its own abort handlers, and drops its commit handlers"() {
    atomic {
      registerAll("a");
      failAfter(() => registerAll("b"));
      note("parent");
    }
    same(takeNotes(), ["exception b", "parent", "before a", "commit a"]);
  },

  "a conflict runs the abort handlers, and the others run once"() {
    const cell = new Cell();
    raise(cell);
    atomic {
      registerAll("a");
      const seen = cell.value;
      meanwhile();
      cell.value = seen + 1;
    }
    finish();
    same([cell.value, takeNotes()], [2, [...(isOptimistic ? ["conflict a"] : []), "before a", "commit a"]]);
  },

  "so does a retry, and so does an overflow of the fast path"() {
    const gate = new Cell();
    waitWithHandlers(gate);
    putToSleep();
    gate.value = 1;
    same((finish() as string[]).slice(-3), ["retry a", "before a", "commit a"]);
    atomic {
      onAbort(note);
      leaveFastPath();
    }
    same(takeNotes(), hasFastPath ? ["capacity"] : []);
  },

  "during beforeCommit, the commit is neither visible nor in danger"() {
    for (const prepare of PATHS) {
      const cell = new Cell();
      read(cell);
      atomic {
        prepare();
        cell.value = 1;
        beforeCommit(() => note([meanwhile(), cell.value++]));
      }
      same([finish(), takeNotes()], [2, [[false, 1]]]);
    }
  },

  "a throw in beforeCommit vetoes the commit"() {
    for (const prepare of PATHS) {
      const [cell, view, ordinary] = [new Cell(), new Int32Array(new SharedArrayBuffer(4)), { count: 0 }];
      let variable = 0;
      const vetoed = (): string => {
        atomic {
          prepare();
          cell.value = view[0] = variable = 1;
          beforeCommit(() => void (cell.value = ordinary.count = 2));
          beforeCommit(() => fail("veto"));
          registerAll("a");
          return "committed";
        }
      };
      assert.throws(vetoed, /veto/);
      same([cell.value, view[0], ordinary.count, variable], [0, 0, 0, 0]);
      same(
        takeNotes().filter((event) => event !== "unsupported a"),
        ["exception a"],
      );
    }
  },

  "onCommit runs outside the transaction, and may start others and wait"() {
    const [cell, other] = makeCells(2);
    read(cell);
    atomic {
      cell.value = 1;
      onCommit(() => note(finish()));
      onCommit(() => isRefusal(thrownBy(retry), "NO_TRANSACTION", /retry/));
      onCommit(() => atomically(() => (other.value++, registerAll("inner"))));
      onCommit(() => note("last"));
    }
    same([other.value, takeNotes()], [1, [1, "before inner", "commit inner", "last"]]);
    const queue = new SharedQueue<number>();
    takeLater(queue, cell);
    putToSleep();
    queue.put(8);
    finish();
    same(cell.value, 8);
  },

  async "a commit handler that throws stops no other, and the first error propagates"() {
    const [cell, warned] = [new Cell(), once(process, "warning")];
    let variable = 0;
    assert.throws(() => {
      atomic {
        cell.value = variable = 1;
        onCommit(() => fail("first"));
        onCommit(() => fail("second"));
        onCommit(() => note("third"));
      }
    }, /first/);
    same([cell.value, variable, takeNotes()], [1, 1, ["third"]]);
    assert.match((await warned)[0].detail, /second/);
  },

  async "an abort handler that throws stops no other, and yields to an exception"() {
    const [cell, warned] = [new Cell(), once(process, "warning")];
    const attempt = (ending: () => never) => (): never => {
      atomic {
        onAbort(note);
        onAbort(() => fail("handler"));
        cell.value++;
        ending();
      }
    };
    assert.throws(
      attempt(() => fail("body")),
      /body/,
    );
    assert.match((await warned)[0].detail, /handler/);
    assert.throws(attempt(retry), /handler/);
    same([cell.value, takeNotes()], [0, ["exception", "retry"]]);
  },

  "what an abort handler does outlasts the rollback of every scope around it"() {
    for (const prepare of PATHS) {
      const [own, undone, view] = [new Cell(), new Cell(), new Int32Array(new SharedArrayBuffer(8))];
      const compensate = (cause: string): void => {
        if (cause !== "exception") return;
        atomic {
          undone.value++;
          view[1]++;
          onCommit(() => note("compensated"));
        }
      };
      assert.throws(() => {
        atomic {
          prepare();
          own.value = 1;
          onAbort(compensate);
          failAfter(() => onAbort(compensate));
          view[0] = 1;
          fail("outer");
        }
      }, /outer/);
      same([own.value, undone.value, [...view]], [0, 2, [0, 2]]);
      same(takeNotes(), ["compensated", "compensated"]);
    }
  },

  "a handler that runs inside the transaction may choose, but not wait"() {
    const queue = new SharedQueue<string>();
    const handler = (): void => {
      note(
        orElse(
          () => queue.take(),
          () => "empty",
        ),
      );
      try {
        queue.take();
      } catch (error) {
        note((error as { code: string }).code);
      }
    };
    atomically(() => beforeCommit(handler));
    atomically(() => failAfter(() => onAbort(handler)));
    same(takeNotes(), ["empty", "IRREVOCABLE", "empty", "IRREVOCABLE"]);
  },

  "irrevocable in an abort handler leaves the parent free to retry"() {
    const choice = orElse(
      () => (failAfter(() => onAbort(() => irrevocable(() => note("once")))), retry()),
      () => "second",
    );
    same([choice, takeNotes()], ["second", ["once"]]);
  },

  "outside a transaction"() {
    onCommit(() => note("now"));
    same(takeNotes(), ["now"]);
    isRefusal(
      thrownBy(() => beforeCommit(() => {})),
      "NO_TRANSACTION",
      /beforeCommit/,
    );
    isRefusal(
      thrownBy(() => onAbort(() => {})),
      "NO_TRANSACTION",
      /onAbort/,
    );
    isRefusal(
      thrownBy(() => atomically(() => onCommit(1 as never))),
      "BAD_ARGUMENT",
      /onCommit/,
    );
  },
});
