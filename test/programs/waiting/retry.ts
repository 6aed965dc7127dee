// What wakes a sleeper, what does not, and how a wait ends otherwise.
import assert from "node:assert/strict";
import { atomic, atomically, beforeCommit, irrevocable, onAbort, retry, shared, SharedMap } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells, sum } from "../support/cells.js";
import { action, finish, takeNotes, unnoticed } from "../support/schedule.js";
import { expectNoRerun, expectUndisturbed, putToSleep } from "./bedtime.js";
import { tally, untilAsleep } from "./sleep.js";

@shared
class Note {
  readonly fixed = 0;
  content: unknown = 0;
}

function reach(cell: Cell, least: number): number {
  atomic {
    tally.run();
    if (cell.value < least) retry();
    return cell.value;
  }
}

const awaitValue = action(reach);
const awaitPatiently = action((cell: Cell) => atomically(() => reach(cell, 1), { timeoutMs: 60_000 }));
const awaitKey = action((map: SharedMap<string, number>) => atomically(() => map.get("key") ?? retry()));
const awaitSum = action((cells: Cell[]) => atomically(() => (tally.run(), sum(cells) || retry())));
const awaitOther = action((note: Note, old: unknown) =>
  atomically(() => (Object.is(note.content, old) ? retry() : note.content)),
);

const writeThenWait = action((gate: Cell, own: Cell) => {
  const ordinary = { count: 0 };
  let [variable, caught, finished] = [0, 0, 0];
  atomic {
    own.value++;
    ordinary.count++;
    variable++;
    try {
      reach(gate, 1);
    } catch {
      caught++;
    } finally {
      finished++;
      unnoticed.note("finally");
    }
  }
  return [own.value, ordinary.count, variable, caught, finished, takeNotes()];
});

const VIEWS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
};

const awaitElement = action((view: Int32Array | BigInt64Array, index: number) =>
  atomically(() => (tally.run(), Number(view[index]) || retry())),
);
const awaitField = action((view: DataView) => atomically(() => view.getUint16(3, true) || retry()));
const awaitMember = action((view: Int32Array) => atomically(() => (view.includes(7) ? view.indexOf(7) : retry())));
const awaitAfterFilling = action((view: Int32Array) =>
  atomically(() => {
    irrelevant.fill(1);
    return view[0] || retry();
  }),
);
/** So long that it is written as raw memory, and the reads around it are not logged. */
const irrelevant = new Uint8Array(new SharedArrayBuffer(2 ** 23 + 4));

/** One for each way in which a commit can be made. */
const COMMITS: Record<string, (write: () => unknown) => unknown> = {
  plain: (write) => atomically(write),
  long: (write) => atomically(() => (leaveFastPath(), write())),
  serial: (write) => atomically(() => (irrevocable(() => {}), write())),
  handler: (write) => atomically(() => beforeCommit(() => void write())),
};

await cases({
  "a lone assignment wakes a sleeper"() {
    const cell = new Cell();
    awaitValue(cell, 1);
    putToSleep();
    cell.value = 5;
    same(finish(), 5);
  },

  "every kind of commit wakes it, for a field and for a buffer"() {
    for (const commit of Object.values(COMMITS)) {
      const [cell, view] = [new Cell(), new Int32Array(new SharedArrayBuffer(8))];
      awaitValue(cell, 1);
      putToSleep();
      commit(() => (cell.value = 2));
      same(finish(), 2);
      awaitElement(view, 1);
      putToSleep();
      commit(() => (view[1] = 3));
      same(finish(), 3);
    }
  },

  "it sleeps again while its condition is false"() {
    const cell = new Cell();
    awaitValue(cell, 10);
    putToSleep();
    for (let i = 0; i < 10; i++) {
      untilAsleep();
      cell.value++;
    }
    same(finish(), 10);
  },

  "unrelated commits, reads and rollbacks do not wake it"() {
    const [cell, ...others] = makeCells(5000);
    awaitValue(cell, 1);
    putToSleep();
    expectUndisturbed(() => {
      for (const other of others) other.value = cell.value + 1;
      COMMITS.long(() => others[0].value++);
      thrownBy(() => atomically(() => assert.fail(String(++cell.value))));
    });
    for (const commit of Object.values(COMMITS)) expectNoRerun(() => commit(() => (cell.value = 0)));
    cell.value = 1;
    same(finish(), 1);
  },

  "any one of very many reads wakes it"() {
    for (const index of [0, 1234, 2999]) {
      const [cells, other] = [makeCells(3000), new Cell()];
      awaitSum(cells);
      putToSleep();
      expectNoRerun(() => other.value++);
      cells[index].value = 4;
      same(finish(), 4);
    }
  },

  "a change between any two values wakes it"() {
    const changes = [
      [0, -0],
      [NaN, 1],
      [null, undefined],
      ["a", "b"],
      [1n, 2n],
      [true, false],
    ];
    for (const [old, next] of changes) {
      const note = new Note();
      note.content = old;
      awaitOther(note, old);
      putToSleep();
      note.content = next;
      same(finish(), next);
    }
  },

  "a key that was absent wakes it, after the table has grown"() {
    const map = new SharedMap<string, number>();
    awaitKey(map);
    putToSleep();
    for (let i = 0; i < 100; i++) map.set(`other ${i}`, i);
    untilAsleep();
    map.set("key", 9);
    same(finish(), 9);
  },

  "it sleeps with all of its writes undone, and catch and finally see nothing"() {
    const [gate, own] = makeCells(2);
    writeThenWait(gate, own);
    putToSleep();
    same(own.value, 0);
    gate.value = 1;
    same(finish(), [1, 1, 1, 0, 1, ["finally"]]);
  },

  "an element of each kind of array wakes it, and its neighbours do not"() {
    for (const type of Object.values(VIEWS)) {
      const view = new (type as Int32ArrayConstructor)(new SharedArrayBuffer(64), 8, 4);
      awaitElement(view, 1);
      putToSleep();
      expectNoRerun(() => atomically(() => (view[0] = view[2] = 1)));
      atomically(() => (view[1] = 2));
      same(finish(), 2);
    }
    const wide = new BigInt64Array(new SharedArrayBuffer(16));
    awaitElement(wide, 1);
    putToSleep();
    atomically(() => (wide[1] = 2n ** 40n));
    same(finish(), 2 ** 40);
  },

  "so do a DataView, another view of the same bytes, and a buffer that grows"() {
    const Growable = SharedArrayBuffer as new (size: number, options: object) => SharedArrayBuffer;
    for (const buffer of [new SharedArrayBuffer(8), new Growable(8, { maxByteLength: 64 })]) {
      awaitField(new DataView(buffer, 0, 8));
      putToSleep();
      const alias = new Uint8Array(structuredClone(buffer));
      atomically(() => (alias[4] = 1));
      same(finish(), 256);
    }
  },

  "so do methods that read or write a range"() {
    for (const length of [8, 4000]) {
      const view = new Int32Array(new SharedArrayBuffer(length * 4));
      for (const commit of [COMMITS.plain, COMMITS.serial]) {
        view.fill(0);
        awaitMember(view);
        putToSleep();
        commit(() => view.fill(7, 5));
        same(finish(), 5);
      }
    }
  },

  "a sleeper that used raw memory wakes too"() {
    const view = new Int32Array(new SharedArrayBuffer(4));
    awaitAfterFilling(view);
    putToSleep();
    atomically(() => (view[0] = 6));
    same(finish(), 6);
  },

  "with nothing to wait on, it throws DEADLOCK and rolls back"() {
    const [note, cell, ordinary] = [new Note(), new Cell(), { open: false }];
    const bodies: (() => unknown)[] = [
      () => retry(),
      () => ordinary.open || retry(),
      () => note.fixed || retry(),
      () => new Int32Array(1)[0] || retry(),
      () => ((cell.value = 1), retry()),
      () => reach(new Cell(), 1),
    ];
    for (const body of bodies)
      isRefusal(
        thrownBy(() => atomically(body)),
        "DEADLOCK",
        /read nothing/,
      );
    same(cell.value, 0);
  },

  "a timeout rolls back, and comes no sooner than asked"() {
    const [gate, own] = makeCells(2);
    const wait = atomic(() => (own.value++, reach(gate, 1)), { timeoutMs: 20, name: "patient" });
    const start = performance.now();
    isRefusal(thrownBy(wait), "TIMEOUT", /patient waited 20 ms/);
    assert.ok(performance.now() - start >= 20);
    isRefusal(
      thrownBy(() => atomically(() => reach(gate, 1), { timeoutMs: 0 })),
      "TIMEOUT",
      /0 ms/,
    );
    same(own.value, 0);
    gate.value = 1;
    same(wait(), 1);
  },

  "a timeout bounds the whole wait, however often it is woken"() {
    const cell = new Cell();
    const deadline = Date.now() + 20_000;
    // Each rollback changes what the attempt read, so no single sleep lasts.
    const wait = (): unknown =>
      atomically(
        () => {
          onAbort(() => assert.ok(cell.value++ >= 0 && Date.now() < deadline));
          return reach(cell, Infinity);
        },
        { timeoutMs: 20 },
      );
    isRefusal(thrownBy(wait), "TIMEOUT", /20 ms/);
  },

  "a wait with a timeout is woken like any other"() {
    const cell = new Cell();
    awaitPatiently(cell);
    putToSleep();
    cell.value = 3;
    same(finish(), 3);
  },

  "a nested timeout is thrown inside the parent, and the shorter of two wins"() {
    const [gate, outer, inner] = makeCells(3);
    const wait = (timeoutMs: number): number => atomically(() => (inner.value++, reach(gate, 1)), { timeoutMs });
    let code: unknown;
    atomic {
      outer.value++;
      try {
        wait(5);
      } catch (error) {
        code = (error as { code: string }).code;
      }
    }
    same([code, outer.value, inner.value], ["TIMEOUT", 1, 0]);
    isRefusal(
      thrownBy(() => atomically(() => wait(60_000), { timeoutMs: 5 })),
      "TIMEOUT",
      / 5 ms/,
    );
  },

  "misuse is refused"() {
    isRefusal(thrownBy(retry), "NO_TRANSACTION", /retry\(\) was called outside/);
    for (const timeoutMs of [-1, NaN, "5" as never])
      isRefusal(
        thrownBy(() => atomically(() => 1, { timeoutMs })),
        "BAD_ARGUMENT",
        /timeoutMs/,
      );
  },
});
