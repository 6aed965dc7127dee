// What the models do not cover: indexing syntax, subclasses, printing, refusals, and what iteration promises.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import {
  atomically,
  dispose,
  shared,
  SharedArray,
  SharedCounter,
  SharedMap,
  SharedPriorityQueue,
  SharedQueue,
  SharedSet,
  SharedSortedMap,
  stats,
} from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import * as uncompiled from "./uncompiled.js";

@shared
class Library {
  readonly shelves = new SharedMap<string, SharedArray<Cell>>();
  loans: SharedQueue<Cell> | undefined;
}

@shared
class Ledger extends SharedMap<string, number> {
  writes = 0;

  constructor(readonly owner: string) {
    super([["opening", 1]]);
  }

  override set(key: string, amount: number): this {
    this.writes++;
    return super.set(key, amount * 100);
  }
}

@shared
class Stack<T> extends SharedArray<T> {
  get top(): T {
    return this[this.length - 1];
  }
}

@shared
class Spy extends SharedQueue<Cell> {
  last: unknown;
  sum = 0;

  override tryPut(item: unknown): boolean {
    this.last = item;
    if (item instanceof Cell) this.sum += item.value;
    return super.tryPut(item as Cell);
  }
}

const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const mapOf = (count: number): SharedMap<number, number> => new SharedMap(range(count).map((i) => [i, i]));
const unshareable = Symbol("unshareable") as never;

function exercise(numbers: SharedArray<number>, cells: SharedArray<Cell | undefined>): unknown[] {
  numbers[0] += 10;
  numbers[1]++;
  const before = numbers[2]--;
  [numbers[0], numbers[1]] = [numbers[1], numbers[0]];
  numbers[numbers.length] = before;
  numbers.length -= 0;
  cells[1] ??= cells[0];
  cells[1]!.value++;
  for (numbers[4] of [7]);
  return [numbers.slice(), cells[0] === cells[1], cells[0]?.value, cells[2]?.value, numbers[-1], numbers[99]];
}

await cases({
  "every form of indexing, inside a transaction and outside"() {
    const expected = [[3, 11, 2, 3, 7], true, 6, undefined, undefined, undefined];
    same(exercise(SharedArray.of(1, 2, 3), SharedArray.of(new Cell(5))), expected);
    same(
      atomically(() => exercise(SharedArray.of(1, 2, 3), SharedArray.of(new Cell(5)))),
      expected,
    );
  },

  "indexing from uncompiled code and through any"() {
    const array = SharedArray.of(1, 2);
    uncompiled.write(array, 3, 4);
    uncompiled.write(array, "2", 3);
    same(
      [uncompiled.read(array, 3), uncompiled.read(array, "01"), uncompiled.doubled(array)],
      [4, undefined, [2, 4, 6, 8]],
    );
    uncompiled.write(array, "length", 1);
    assert.throws(() => uncompiled.write(array, -1, 0), /"-1" is not an index/);
    assert.throws(() => (array[0.5] = 0), /"0.5" is not an index/);
    const loose = array as unknown as Record<string, number>;
    const disguised = [1] as unknown as SharedArray<number>;
    assert.throws(() => {
      atomic {
        loose[0] = loose["1"] = disguised[0] = 9;
        array.length = 50;
        throw new Error(`${array[0]} ${array[1]} ${disguised[0]}`);
      }
    }, /9 9 9/);
    same([array.slice(), disguised], [[1], [1]]);
  },

  "collections in fields, made and used in a transaction"() {
    const library = new Library();
    atomic {
      library.shelves.getOrInsertComputed("maps", () => new SharedArray()).push(new Cell(1), new Cell(2));
      library.loans = new SharedQueue(1);
      library.loans.put(library.shelves.get("maps")![1]);
    }
    assert.equal(library.loans?.take(), library.shelves.get("maps")?.at(-1));
    isRefusal(
      thrownBy(() => (library.loans = new SharedSet() as never)),
      "NOT_SHAREABLE",
      /holds instances of the shared class SharedQueue/,
    );
    same(
      SharedMap.groupBy([1, 2, 3], (n) => n % 2)
        .get(1)
        ?.slice(),
      [1, 3],
    );
  },

  "subclasses, and overrides called through the base class"() {
    const ledger = new Ledger("Ann");
    const base: SharedMap<string, number> = ledger;
    atomic {
      base.set("rent", 2).getOrInsert("food", 3);
    }
    same(
      [ledger.owner, ledger.writes, ledger.get("opening"), ledger.get("rent"), ledger.get("food")],
      ["Ann", 2, 100, 200, 300],
    );
    const stack = new Stack([1, 2]);
    atomic {
      stack[2] = stack.top + stack[0];
    }
    same([stack.top, stack instanceof SharedArray, stack instanceof SharedMap], [3, true, false]);
    assert.ok(new SharedSortedMap() instanceof SharedMap);
  },

  "shared objects go in and out of every collection within a transaction, and reach overrides as themselves"() {
    const [map, sorted, set] = [
      new SharedMap<Cell, Cell>(),
      new SharedSortedMap<number, Cell>(),
      new SharedSet<Cell>(),
    ];
    const [array, heap, spy] = [new SharedArray<Cell>(), new SharedPriorityQueue<Cell>(), new Spy()];
    const queue: SharedQueue<Cell> = spy;
    const [key, result] = atomically(() => {
      const key = new Cell(1);
      map.set(key, new Cell(2));
      sorted.set(0, map.get(key)!);
      array.push(key, sorted.get(0)!, key);
      array.pop();
      queue.put(array.pop()!);
      heap.put(queue.take(), 0);
      set.add(key).add(key);
      const loose: SharedPriorityQueue<unknown> = heap;
      return [key, loose.take()];
    });
    assert.ok(result === map.get(key) && result === spy.last && array[0] === key && set.has(key));
    same([sorted.get(0)?.value, set.size, spy.sum], [2, 1, 2]);
  },

  "printing and JSON"() {
    const samples: [object, string][] = [
      [SharedArray.of<unknown>(1, "a", new Cell(2)), "SharedArray(3) [ 1, 'a', Cell { value: 2 } ]"],
      [new SharedMap([["a", SharedArray.of(1)]]), "SharedMap(1) { 'a' => SharedArray(1) [ 1 ] }"],
      [new SharedSet([1]), "SharedSet(1) { 1 }"],
      [
        new SharedSortedMap([
          [2, 0],
          [1, 0],
        ]),
        "SharedSortedMap(2) { 1 => 0, 2 => 0 }",
      ],
      [new SharedQueue(), "SharedQueue(0) []"],
      [new SharedCounter(), "SharedCounter { value: 0 }"],
      [new Ledger("Ann"), "Ledger(1) { 'opening' => 100, owner: 'Ann', writes: 0 }"],
    ];
    for (const [sample, text] of samples) same(inspect(sample), text);
    const cycle = new SharedSet<unknown>();
    same(inspect(cycle.add(cycle)), "<ref *1> SharedSet(1) { [Circular *1] }");
    const nested = SharedArray.of<unknown>(1, SharedArray.of("a"), new Cell(2));
    same([JSON.stringify(nested), atomically(() => JSON.stringify(nested))], Array(2).fill('[1,["a"],{"value":2}]'));
  },

  "plain data is a value but no key"() {
    const map = new SharedMap<unknown, { tags: string[] }>([[1, { tags: ["a"] }]]);
    same(map.get(1), { tags: ["a"] });
    for (const use of [() => map.set({}, { tags: [] }), () => map.has([]), () => new SharedSet([{}])])
      isRefusal(thrownBy(use), "NOT_SHAREABLE", /cannot have .* as a key/);
  },

  "a refused call changes nothing, even if the transaction goes on"() {
    const [array, map, sorted] = [SharedArray.of(1, 2), mapOf(12), new SharedSortedMap<number, number>()];
    const [queue, heap] = [new SharedQueue<number>(1), new SharedPriorityQueue<number>()];
    const attempts = [
      () => array.push(3, unshareable),
      () => array.splice(0, 1, 3, unshareable),
      () => (array[5] = unshareable),
      () => array.forEach((_, i) => (array[i] = i === 0 ? 9 : unshareable)),
      () => map.set(99, unshareable),
      () => map.set(1, unshareable),
      () => sorted.set(1, unshareable),
      () => queue.put(unshareable),
      () => heap.put(unshareable, 1),
    ];
    let refused = 0;
    atomic {
      for (const attempt of attempts) {
        try {
          attempt();
        } catch {
          refused++;
        }
      }
    }
    same(
      [refused, array.slice(), map.size, map.get(1), sorted.size, queue.size, heap.size],
      [attempts.length, [1, 2], 12, 1, 0, 0, 0],
    );
  },

  "bad arguments"() {
    const array = SharedArray.of(1);
    isRefusal(
      thrownBy(() => (array[4e9] = 1)),
      "HEAP_FULL",
      /no room/,
    );
    same(array.slice(), [1]);
    isRefusal(
      thrownBy(() => new SharedQueue(0)),
      "BAD_ARGUMENT",
      /capacity/,
    );
    isRefusal(
      thrownBy(() => new SharedPriorityQueue().put(1, NaN)),
      "BAD_ARGUMENT",
      /priority/,
    );
    isRefusal(
      thrownBy(() => new SharedCounter().add("1" as never)),
      "BAD_ARGUMENT",
      /adds numbers/,
    );
    isRefusal(
      thrownBy(() => new SharedSortedMap().set(true as never, 1)),
      "BAD_ARGUMENT",
      /numbers or strings/,
    );
    isRefusal(
      thrownBy(() => uncompiled.visit(mapOf(1))),
      "UNSAFE_CALL",
      /not compiled/,
    );
    assert.throws(() => SharedMap.prototype.get.call({}, 1), TypeError);
  },

  "a callback's writes to ordinary data are rolled back with its method"() {
    const seen: number[] = [];
    assert.throws(
      () => SharedArray.of(1, 2).forEach((item) => (item === 1 ? seen.push(item) : BigInt(0.5))),
      RangeError,
    );
    same(seen, []);
  },

  "an iterator meets each lasting key once while the table grows and shrinks"() {
    const map = mapOf(300);
    const seen: number[] = [];
    for (const key of map.keys()) {
      if (key < 300) seen.push(key);
      if (key < 300 && seen.length % 100 === 20) for (let i = 0; i < 6000; i++) map.set(1000 + i, 0);
      if (key < 300 && seen.length % 100 === 70) for (let i = 0; i < 6000; i++) map.delete(1000 + i);
    }
    same(
      seen.sort((a, b) => a - b),
      range(300),
    );
  },

  "keys whose hashes collide are all kept, and all visited"() {
    // Among this many strings, about twenty pairs share a hash.
    const set = new SharedSet(range(200_000).map((i) => `key ${i}`));
    let visits = 0;
    for (const item of set) if (++visits % 2 === 0) set.delete(item);
    same([visits, set.size], [200_000, 100_000]);
  },

  "an iterator skips what is deleted ahead of it, and is rewound by a rollback"() {
    const map = mapOf(50);
    const order = [...map.keys()];
    const keys = map.keys();
    assert.throws(() => {
      atomic {
        keys.next();
        throw new Error();
      }
    });
    same(keys.next().value, order[0]);
    for (const key of order.slice(0, 49)) map.delete(key);
    same([...keys], [order[49]]);
    map.set(order[0], 0);
    same(keys.next().done, true);
  },

  "what a collection lets go of is reclaimed"() {
    const [array, map, queue] = [new SharedArray<string>(), new SharedMap<number, string>(), new SharedQueue<string>()];
    const heap = new SharedPriorityQueue<string>();
    const text = "x".repeat(100_000);
    for (let i = 0; i < 1000; i++) {
      array.push(text);
      map.set(i, text);
      queue.put(text);
      heap.put(text, i);
      same([array.pop(), map.delete(i), queue.take(), heap.take()], [text, true, text, text]);
    }
    assert.ok(stats().heapBytes < 100e6);
    dispose(array);
  },
});
