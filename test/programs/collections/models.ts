// Each collection against its native twin, on random calls: alone, in transactions, and in scopes that roll back.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  SharedArray,
  SharedCounter,
  SharedMap,
  SharedPriorityQueue,
  SharedQueue,
  SharedSet,
  SharedSortedMap,
} from "ts-atomic";
import { cases } from "../support/cases.js";
import { makeCells } from "../support/cells.js";

type Call = readonly [method: string, ...args: unknown[]];
type Fate = "alone" | "commits" | "rolls back" | "rolls back inside";
type Methods = Record<string, (...args: unknown[]) => unknown>;

interface Pair<S, M> {
  make(): [S, M];
  calls: fc.Arbitrary<Call>[];
  /** For calls that are not a method of that name. */
  shared?: Record<string, (shared: S, ...args: never[]) => unknown>;
  model?: Record<string, (model: M, ...args: never[]) => unknown>;
  contents(either: S | M): unknown;
}

const ROLLBACK = new Error("rollback");
const cells = makeCells(3);
const call = (method: string, ...args: fc.Arbitrary<unknown>[]): fc.Arbitrary<Call> =>
  fc.tuple(fc.constant(method), ...args);

const oddities = [
  NaN,
  -0,
  0,
  0.5,
  2 ** 32,
  -1.2163e308,
  Infinity,
  "",
  "0",
  "NaN",
  "é\ud800",
  true,
  null,
  undefined,
  0n,
  2n ** 70n,
];
const value = fc.oneof(fc.integer({ min: -3, max: 40 }), fc.constantFrom<unknown>(...oddities, ...cells));
const index = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: -12, max: 12 }) },
  fc.constantFrom(undefined, NaN, 1.5, Infinity, -Infinity),
);
const position = fc.nat(14);

/** Tells shared objects apart, which `deepEqual` would not. */
function named(result: unknown): unknown {
  if (Array.isArray(result)) return Array.from(result, named);
  return cells.includes(result as never) ? `cell ${cells.indexOf(result as never)}` : result;
}

function apply(target: object, special: object | undefined, [method, ...args]: Call): unknown {
  try {
    const own = special !== undefined && Object.hasOwn(special, method);
    const result = own ? (special as Methods)[method](target, ...args) : (target as Methods)[method](...args);
    return result === target ? "itself" : result;
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) return error.name;
    throw error;
  }
}

function run(target: object, special: object | undefined, calls: readonly Call[], fate: Fate): unknown[] {
  const all = (): unknown[] => calls.map((one) => apply(target, special, one));
  const undone = (): void => {
    try {
      atomic {
        all();
        throw ROLLBACK;
      }
    } catch (error) {
      if (error !== ROLLBACK) throw error;
    }
  };
  if (fate === "alone") return all();
  if (fate === "rolls back") return (undone(), []);
  atomic {
    if (fate === "rolls back inside") undone();
    return all();
  }
}

function compare<S extends object, M extends object>(pair: Pair<S, M>): void {
  const fate = fc.constantFrom<Fate>("alone", "commits", "rolls back", "rolls back inside");
  const batches = fc.array(fc.tuple(fate, fc.array(fc.oneof(...pair.calls), { maxLength: 10 })), { maxLength: 12 });
  const property = fc.property(batches, (batches) => {
    const [shared, model] = pair.make();
    for (const [fate, calls] of batches) {
      const expected = fate === "rolls back" ? [] : run(model, pair.model, calls, "alone");
      assert.deepEqual(named(run(shared, pair.shared, calls, fate)), named(expected));
      assert.deepEqual(pair.contents(shared), pair.contents(model));
    }
  });
  fc.assert(property, { seed: 20240611, numRuns: Number(process.argv[2]) });
}

type List = SharedArray<unknown> | unknown[];
const visit = (item: unknown, at: number): unknown => (typeof item === "number" ? item > at : at % 3 === 0);
const label = (item: unknown): string => `${typeof item} ${String(named(item))}`;
const byLabel = (a: unknown, b: unknown): number => Number(label(a) > label(b)) - Number(label(a) < label(b));
const trace = (sum: unknown, item: unknown, at: number): string => `${label(sum)},${label(item)}@${at}`;
/** Stored, so that the compiler sees that a call through a variable may find them. */
const callbacks = { visit, byLabel, trace };

/** A SharedArray has `undefined` where an Array would have holes. */
function dense(array: unknown[], result: unknown): unknown {
  for (let i = 0; i < array.length; i++) if (!(i in array)) array[i] = undefined;
  return result;
}

const onLists = {
  keys: (list: List) => [...list.keys()],
  entries: (list: List) => [...list.entries()],
  shrinkWhileVisiting(list: List) {
    const seen: unknown[] = [];
    list.forEach((item: unknown) => seen.push(item, list.pop()));
    return seen;
  },
};

type Keyed = SharedMap<unknown, unknown> | Map<unknown, unknown>;
const onMaps = {
  size: (map: Keyed) => map.size,
  /** Enough to resize the table. */
  fill(map: Keyed, count: number) {
    for (let i = 0; i < count; i++) map.set(i, -i);
  },
  prune(map: Keyed) {
    let visits = 0;
    for (const key of map.keys()) if (++visits && typeof key === "number") map.delete(key);
    return visits;
  },
};
const mapCalls = (key: fc.Arbitrary<unknown>): fc.Arbitrary<Call>[] => [
  ...["get", "has", "delete"].map((method) => call(method, key)),
  call("set", key, value),
  call("set", key, value),
  call("fill", fc.nat(120)),
  fc.oneof(call("size"), call("prune"), call("clear")),
];

type Key = number | string;
const sortedKey = fc.oneof(
  fc.integer({ min: -5, max: 40 }),
  fc.constantFrom<Key>(-0, 0.5, -Infinity, Infinity, NaN, "", "a", "B", "é"),
);
const rank = (key: Key): number => (typeof key === "string" ? 2 : Number(Number.isNaN(key)));
const below = (a: Key, b: Key): boolean => (rank(a) === rank(b) ? a < b : rank(a) < rank(b));
const inOrder = (map: Map<Key, unknown>): [Key, unknown][] => [...map].sort(([a], [b]) => (below(a, b) ? -1 : 1));

type Members = SharedSet<unknown> | Set<unknown>;
const members = (items: Iterable<unknown>): string[] => [...items].map(label).sort();
const others = fc.array(value, { maxLength: 5 }).map((items) => new Set(items));
const lacks = (set: Set<unknown>) => (item: unknown) => !set.has(item);
const has = (set: Set<unknown>) => (item: unknown) => set.has(item);
type SetMethods = Record<string, (set: Set<unknown>, other: Set<unknown>) => unknown>;
const algebra: SetMethods = {
  union: (set, other) => members(new Set([...set, ...other])),
  intersection: (set, other) => members([...set].filter(has(other))),
  difference: (set, other) => members([...set].filter(lacks(other))),
  symmetricDifference: (set, other) => members([...[...set].filter(lacks(other)), ...[...other].filter(lacks(set))]),
  isSubsetOf: (set, other) => [...set].every(has(other)),
  isSupersetOf: (set, other) => [...other].every(has(set)),
  isDisjointFrom: (set, other) => [...set].every(lacks(other)),
};

await cases({
  SharedArray: () =>
    compare<SharedArray<unknown>, unknown[]>({
      make: () => [SharedArray.of<unknown>(1, "two", 3), [1, "two", 3]],
      calls: [
        call("read", fc.oneof(position, index)),
        call("write", position, value),
        call("resize", fc.oneof(position, fc.constantFrom(-1, -0, 1.5, 200))),
        call("push", value),
        call("push", value, value, value),
        call("unshift", value, value),
        call("splice", index, index, value, value),
        call("fill", value, index, index),
        call("copyWithin", index, index, index),
        call("with", index, value),
        call("concat", value, fc.array(value)),
        fc.oneof(
          ...[
            "pop",
            "shift",
            "reverse",
            "splice",
            "toReversed",
            "flat",
            "join",
            "toString",
            ...Object.keys(onLists),
          ].map((name) => call(name)),
        ),
        fc.oneof(...["at", "splice", "slice", "toSpliced"].map((name) => call(name, index))),
        fc.oneof(...["splice", "slice", "toSpliced"].map((name) => call(name, index, index))),
        fc.oneof(
          ...["indexOf", "lastIndexOf", "includes"].flatMap((name) => [call(name, value), call(name, value, index)]),
        ),
        fc.oneof(
          ...["map", "flatMap", "filter", "some", "every", "find", "findIndex", "findLast", "findLastIndex"].map(
            (name) => call(name, fc.constant(callbacks.visit)),
          ),
        ),
        fc.oneof(...["sort", "toSorted"].flatMap((name) => [call(name), call(name, fc.constant(callbacks.byLabel))])),
        fc.oneof(
          ...["reduce", "reduceRight"].flatMap((name) => [
            call(name, fc.constant(callbacks.trace)),
            call(name, fc.constant(callbacks.trace), value),
          ]),
        ),
      ],
      shared: {
        ...onLists,
        read: (array, at: number) => array[at],
        write: (array, at: number, item: unknown) => (array[at] = item),
        resize: (array, length: number) => (array.length = length),
      },
      model: {
        ...onLists,
        read: (array, at: number) => array[at],
        write: (array, at: number, item: unknown) => dense(array, (array[at] = item)),
        resize: (array, length: number) => dense(array, (array.length = length)),
      },
      contents: (list) => named([...list]),
    }),

  SharedMap: () =>
    compare<SharedMap<unknown, unknown>, Map<unknown, unknown>>({
      make: () => [new SharedMap(), new Map()],
      calls: [...mapCalls(value), call("getOrInsert", value, value)],
      shared: onMaps,
      model: { ...onMaps, getOrInsert: (map, key, item) => (map.has(key) ? map : map.set(key, item)).get(key) },
      contents: (map) => [
        map.size,
        new Map([...map].map(([key, item]) => [label(key), [named(key), named(item)]])),
        members(map.values()),
      ],
    }),

  SharedSortedMap: () =>
    compare<SharedSortedMap<Key, unknown>, Map<Key, unknown>>({
      make: () => [new SharedSortedMap(), new Map()],
      calls: [
        ...mapCalls(sortedKey),
        call("range", fc.option(sortedKey, { nil: undefined }), fc.option(sortedKey, { nil: undefined })),
      ],
      shared: { ...onMaps, range: (map, from?: Key, to?: Key) => [...map.range(from, to)] },
      model: {
        ...onMaps,
        range: (map, from?: Key, to?: Key) =>
          inOrder(map).filter(
            ([key]) => (from === undefined || !below(key, from)) && (to === undefined || below(key, to)),
          ),
      },
      contents: (map) => [map.size, named(map instanceof Map ? inOrder(map) : [...map])],
    }),

  SharedSet: () =>
    compare<SharedSet<unknown>, Set<unknown>>({
      make: () => [new SharedSet(), new Set()],
      calls: [
        ...["add", "add", "add", "has", "delete"].map((method) => call(method, value)),
        fc.oneof(call("clear"), ...Object.keys(algebra).map((method) => call("algebra", fc.constant(method), others))),
      ],
      shared: {
        algebra(set, method: "union", other: Set<unknown>) {
          const result = set[method](other);
          return typeof result === "boolean" ? result : members(result);
        },
      },
      model: { algebra: (set, method: string, other: Set<unknown>) => algebra[method](set, other) },
      contents: (set: Members) => [
        set.size,
        members(set),
        [...set.entries()].every(([a, b]) => Object.is(a, b) && !Object.is(a, -0)),
      ],
    }),

  SharedQueue: () =>
    compare<SharedQueue<unknown>, unknown[]>({
      make: () => [new SharedQueue(3), []],
      calls: [call("tryPut", value), call("tryPut", value), call("tryTake"), call("peek")],
      model: {
        tryPut: (items, item) => items.length < 3 && items.push(item) > 0,
        tryTake: (items) => items.shift(),
        peek: (items) => items[0],
      },
      contents: (queue) => [Array.isArray(queue) ? queue.length : queue.size, named([...queue])],
    }),

  SharedPriorityQueue: () =>
    compare<SharedPriorityQueue<unknown>, [unknown, number][]>({
      make: () => [new SharedPriorityQueue(), []],
      calls: [
        call("put", value, position),
        call("put", value, fc.constantFrom(0.5, Infinity, -Infinity)),
        call("tryTake"),
        call("peek"),
      ],
      model: {
        put: (items, item, priority: number) =>
          void items.splice(items.filter((one) => one[1] <= priority).length, 0, [item, priority]),
        tryTake: (items) => items.shift()?.[0],
        peek: (items) => items[0]?.[0],
      },
      contents: (queue) =>
        named(Array.isArray(queue) ? [queue.length, queue.map(([item]) => item)] : [queue.size, [...queue]]),
    }),

  SharedCounter: () =>
    compare<SharedCounter, { value: number }>({
      make: () => [new SharedCounter(), { value: 0 }],
      calls: [call("add"), call("add", fc.double({ min: -1e9, max: 1e9, noNaN: true }))],
      model: { add: (sum, amount: number = 1) => void (sum.value += amount) },
      contents: (counter) => counter.value,
    }),
});
