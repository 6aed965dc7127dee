// A fast attempt outlives the commits that miss what it has read, and no others.
import assert from "node:assert/strict";
import { atomically, irrevocable, pure, shared, untracked } from "ts-atomic";
import { SharedArray, SharedCounter, SharedMap } from "ts-atomic";
import { cases, same, thrownBy } from "../support/cases.js";
import { Cell, makeCells, sum } from "../support/cells.js";
import { resume, suspend } from "../support/rival.js";
import { action, finish, takeNotes, unnoticed } from "../support/schedule.js";
import { atStep, wrapClockAfter } from "../support/steps.js";

const { meanwhile, note } = unnoticed;

/** More than the trail has room for, and more than one commit may list. */
const [TRAIL, LISTED] = [1024, 256];

const PATHS = {
  fast(): void {},
  software: (): void => untracked(() => {}),
  serial: (): void => irrevocable(() => {}),
};
type Path = keyof typeof PATHS;
const LISTING: Path[] = ["fast", "software"];

/** Each path has a site of its own, since a site that has left the fast path goes on avoiding it. */
function commitOn(path: Path, body: () => unknown): void {
  if (path === "fast") return void atomically(() => body());
  atomic {
    PATHS[path]();
    body();
  }
}

function raiseOften(cell: Cell, times: number): void {
  for (let i = 0; i < times; i++) commitOn("fast", () => cell.value++);
}

const raise = action((path: Path, cells: Cell[]) => commitOn(path, () => cells.forEach((cell) => cell.value++)));

/** At each turn, makes so many commits to a cell. */
const raiseByTurns = action((...turns: [Cell, number][][]) => {
  turns.forEach((commits, turn) => {
    if (turn > 0) suspend();
    for (const [cell, times] of commits) raiseOften(cell, times);
  });
});

const raiseStopping = action((cell: Cell, step: number) =>
  atStep(step, suspend, () => commitOn("software", () => cell.value++)),
);

const raiseAndUndo = action((cell: Cell, other: Cell, isNested: boolean) => {
  const fail = (): void => {
    atomic {
      cell.value++;
      throw new Error("undo");
    }
  };
  if (!isNested) return void thrownBy(fail);
  atomic {
    try {
      fail();
    } catch {
      other.value++;
    }
  }
});

const unchecked = pure((): void => {});
const FAILURE = new Error("leaves the transaction");

/** The ways in which an attempt finds that the clock has moved. */
const ENDINGS: Record<string, (spare: Cell) => unknown> = {
  commit() {},
  read: (spare) => spare.value,
  store: (spare) => (spare.value = 1),
  addition: (spare) => void spare.value++,
  "vouched call": () => unchecked(),
  exception() {
    throw FAILURE;
  },
};

/** What each attempt read, in a transaction that then lets the rival run. */
function attempts(read: () => unknown, ending = ENDINGS.commit): unknown[] {
  const spare = new Cell();
  try {
    atomic {
      note(read());
      meanwhile();
      ending(spare);
    }
  } catch (error) {
    if (error !== FAILURE) throw error;
  }
  finish();
  return takeNotes();
}

function expectAttempts(read: () => unknown, ready: () => void, expected: unknown[], label: string): void {
  for (const [name, ending] of Object.entries(ENDINGS)) {
    ready();
    assert.deepEqual(attempts(read, ending), expected, `${label}, then a ${name}`);
  }
}

@shared
class World {
  static level = 0;
  whole = 0;
  fraction = 0.5;
  text = "old";
  either: number | string = 0;
  filled: Cell | null = new Cell();
  empty: Cell | null = null;
  readonly spare = new Cell(1);
  readonly items = new SharedArray<number>();
  readonly map = new SharedMap<number, number>();
  readonly counter = new SharedCounter();

  constructor() {
    this.items.push(0, 0);
    this.map.set(1, 0);
  }
}

type Access = (world: World, view: Int32Array) => unknown;
const byName = (object: object, key: string): unknown => (object as Record<string, unknown>)[key];
const setElement: Access = (_, view) => (view[0] = 1);

function inFailedScope(world: World): unknown {
  try {
    atomic {
      throw world.whole;
    }
  } catch (seen) {
    return seen;
  }
}

/** A read, a write that changes its result, and the results before and after. */
const READS: Record<string, [Access, Access, unknown, unknown]> = {
  "an integer": [(world) => world.whole, (world) => world.whole++, 0, 1],
  "a fraction": [(world) => world.fraction, (world) => world.fraction++, 0.5, 1.5],
  "a string": [(world) => world.text, (world) => (world.text = "new"), "old", "new"],
  "a union": [(world) => world.either, (world) => (world.either = 1), 0, 1],
  "a reference": [(world) => world.filled === null, (world) => (world.filled = null), false, true],
  "a null": [(world) => world.empty === null, (world) => (world.empty = world.spare), true, false],
  "a number by its accessor": [(world) => byName(world, "whole"), (world) => world.whole++, 0, 1],
  "a string by its accessor": [(world) => byName(world, "text"), (world) => (world.text = "new"), "old", "new"],
  "a static field": [() => World.level, () => World.level++, 0, 1],
  "a scope that was rolled back": [inFailedScope, (world) => world.whole++, 0, 1],
  "an item": [({ items }) => items[1], ({ items }) => items[1]++, 0, 1],
  "a length": [({ items }) => items.length, ({ items }) => items.push(0), 2, 3],
  "a slice of items": [({ items }) => items.slice()[1], ({ items }) => items[1]++, 0, 1],
  "a value of a map": [({ map }) => map.get(1), ({ map }) => map.set(1, 1), 0, 1],
  "a missing key": [({ map }) => map.has(2), ({ map }) => map.set(2, 0), false, true],
  "a counter": [({ counter }) => counter.value, ({ counter }) => counter.add(), 0, 1],
  "an element": [(_, view) => view[0], setElement, 0, 1],
  "an element after a field": [(world, view) => world.whole + view[0], setElement, 0, 1],
  "a copy of elements": [(_, view) => view.slice()[0], setElement, 0, 1],
  "a DataView": [(_, view) => new DataView(view.buffer).getInt32(0, true), setElement, 0, 1],
};

const write = action((path: Path, name: string, world: World, view: Int32Array) =>
  commitOn(path, () => READS[name][1](world, view)),
);

await cases({
  "an attempt outlives a commit to other data"() {
    const [mine, theirs] = makeCells(2);
    for (const path of LISTING) {
      expectAttempts(
        () => mine.value,
        () => raise(path, [theirs]),
        [0],
        `A commit on the ${path} path`,
      );
    }
  },

  "it does not outlive a commit to what it has read"() {
    const [before, mine, after] = makeCells(3);
    for (const path of [...LISTING, "serial" as const]) {
      for (const written of [[mine], [mine, after], [before, mine]]) {
        expectAttempts(
          () => mine.value,
          () => ((mine.value = 0), raise(path, written)),
          [0, 1],
          `A commit on the ${path} path`,
        );
      }
    }
  },

  "every kind of read counts"() {
    for (const [name, [read, , before, after]] of Object.entries(READS)) {
      for (const path of LISTING) {
        const [world, view] = [new World(), new Int32Array(new SharedArrayBuffer(8))];
        World.level = 0;
        write(path, name, world, view);
        const seen = attempts(() => read(world, view));
        assert.deepEqual(seen, [before, after], `${name}, written on the ${path} path`);
      }
    }
  },

  "so does the copy that makes room for more items"() {
    for (let step = 0, isInterrupted = true; isInterrupted; step++) {
      const world = new World();
      write("fast", "an item", world, new Int32Array(0));
      isInterrupted = atStep(step, resume, () => atomically(() => (world.items.length = 20)));
      finish();
      assert.equal(world.items[1], 1, `at step ${step}`);
    }
  },

  "a read still counts after the snapshot has moved"() {
    const [mine, theirs, spare] = makeCells(3);
    const half: [Cell, number] = [theirs, TRAIL / 2];
    // The second has the clock go just further than the times in the signature can tell.
    for (const turns of [3, 2 ** 16 / TRAIL]) {
      // As the clock goes on, ever older reads pass for this attempt's. One just before it is the last to.
      atomically(() => theirs.value);
      mine.value = 0;
      raiseByTurns(...Array.from({ length: turns - 1 }, () => [half]), [half, [mine, 1]]);
      let seen = 0;
      atomic {
        for (let turn = 0; turn < turns; turn++) {
          if (turn === 1) seen = mine.value;
          meanwhile();
          ENDINGS.read(spare);
        }
      }
      finish();
      same(seen, 1);
    }
  },

  "a store that was rolled back counts, since a processor may load it after the clock"() {
    const [mine, theirs] = makeCells(2);
    for (const isNested of [false, true]) {
      raiseAndUndo(mine, theirs, isNested);
      same(
        attempts(() => mine.value),
        [0, 0],
      );
    }
  },

  "a commit that is too large to list counts"() {
    const cells = makeCells(LISTED + 1);
    for (const count of [LISTED - 1, LISTED, LISTED + 1]) {
      for (const path of LISTING) {
        const mine = cells[count - 1];
        mine.value = 0;
        raise(path, cells.slice(0, count));
        same(
          attempts(() => mine.value),
          [0, 1],
        );
      }
    }
  },

  "a commit counts after the trail has come round over it"() {
    const [mine, theirs] = makeCells(2);
    const commits: [Cell, number][] = [
      [mine, 1],
      [theirs, TRAIL],
    ];
    expectAttempts(
      () => mine.value,
      () => ((mine.value = 0), raiseByTurns(commits)),
      [0, 1],
      "A full trail",
    );
  },

  "and when it comes round while it is being read"() {
    const [mine, theirs] = makeCells(2);
    for (let step = 0, isInterrupted = true; isInterrupted; step++) {
      mine.value = 0;
      raiseByTurns([[mine, 1]], [[theirs, TRAIL]]);
      let [seen, isFirst] = [0, true];
      const letRivalCommit = pure(() => isFirst && ((isFirst = false), resume()));
      isInterrupted = atStep(step, resume, () => {
        atomic {
          seen = mine.value;
          letRivalCommit();
        }
      });
      finish();
      assert.equal(seen, 1, `at step ${step}`);
    }
  },

  "a software commit counts at each of its steps"() {
    for (const readsOn of [false, true]) {
      for (let step = 0, isStopped = true; isStopped; step++) {
        const [cell, spare] = makeCells(2);
        raiseStopping(cell, step);
        // By that step this thread is only waiting for the rival.
        atStep(300, resume, () => {
          atomic {
            const seen = cell.value;
            meanwhile();
            if (readsOn) note(spare.value);
            cell.value = seen + 1;
          }
        });
        isStopped = finish() as boolean;
        assert.equal(cell.value, 2, `at step ${step}`);
      }
    }
  },

  "the clock wraps within a commit"() {
    const [mine, ...theirs] = makeCells(5);
    for (const path of LISTING) {
      for (const isRelated of [false, true]) {
        mine.value = 0;
        raise(path, isRelated ? [...theirs, mine] : theirs);
        // An entry of the signature that was never set would pass for a read at the time 0.
        wrapClockAfter(TRAIL);
        atomically(() => sum(theirs));
        wrapClockAfter(3);
        same(
          attempts(() => mine.value),
          isRelated ? [0, 1] : [0],
        );
      }
    }
  },
});
