// Random programs with nested scopes run twice: through the runtime, and natively with the failed scopes left out.
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import * as $ from "ts-atomic/abi";
import { test } from "vitest";
import { atomically, call, remove, rolledBack, set, shapeOf, spread } from "./ordinary/by-hand.js";

const RUNS = Number(process.env.RUNS ?? 400);

const instrumented = { call, set, remove, spread, write: $.write, fn: $.mark };
const native = {
  call: (object, method, ...args) => object[method](...args),
  set: (object, key, value) => (object[key] = value),
  remove: (object, key) => delete object[key],
  spread: (source) => [...source],
  write: (object) => object,
  fn: (fn) => fn,
};

function outcome(step, js, subject) {
  try {
    const result = step.run(js, subject, ...step.args);
    return result === subject ? "itself" : result;
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    return error.name;
  }
}

/** Writes enough for the journal to be searched for repeats. */
function pad() {
  const scratch = { n: 0 };
  for (let i = 0; i < 17_000; i++) set(scratch, "n", i);
}

function check({ create, operations, observe, runs = RUNS, padded = false }) {
  const step = fc.oneof(
    ...Object.entries(operations).map(([name, [run, ...args]]) =>
      fc.tuple(...args).map((args) => ({ name, run, args })),
    ),
  );
  const scopeOf = (item) => fc.record({ fails: fc.boolean(), body: fc.array(item, { maxLength: 7 }) });
  const nesting = (inner) => scopeOf(fc.oneof({ arbitrary: step, weight: 4 }, { arbitrary: inner, weight: 1 }));
  const program = fc.array(nesting(nesting(scopeOf(step))), { maxLength: 4 });

  const property = fc.property(fc.nat(8), program, (size, scopes) => {
    const subject = create(size);
    let history = [];
    const rebuild = () => {
      const model = create(size);
      for (const step of history) outcome(step, native, model);
      return model;
    };
    const run = ({ fails, body }) => {
      const before = [...history];
      (fails ? rolledBack : atomically)(() => {
        for (const item of body) {
          if (item.body) run(item);
          else deepStrictEqual(outcome(item, instrumented, subject), outcome(item, native, rebuild()));
          if (!item.body) history.push(item);
        }
        if (padded) pad();
      });
      if (fails) history = before;
      deepStrictEqual(observe($.active() ? instrumented : native, subject), observe(native, rebuild()));
    };
    for (const scope of scopes) run(scope);
  });
  fc.assert(property, { seed: 20260101, numRuns: runs });
}

const value = fc.constantFrom(0, 1, 2, 3, undefined, "v");
const index = fc.oneof(fc.integer({ min: -3, max: 9 }), fc.integer({ min: 30, max: 50 }));
const method = (name, ...args) => [(js, subject, ...values) => js.call(subject, name, ...values), ...args];

const arrayOperations = {
  assign: [(js, a, i, v) => js.set(a, i, v), index, value],
  assignByName: [(js, a, i, v) => js.set(a, String(i), v), index, value],
  assignShifted: [(js, a, i) => (js.write(a, i)[i] = js.call(a, "shift")), index],
  assignPopped: [(js, a, i) => (js.write(a, i)[i] = js.call(a, "pop")), index],
  assignPushed: [(js, a, i) => (js.write(a, i)[i] = js.call(a, "push", 7, 8)), index],
  length: [(js, a, n) => js.set(a, "length", n), fc.oneof(index, index.map(String))],
  decrement: [(js, a) => js.write(a, "length").length--],
  remove: [(js, a, i) => js.remove(a, i), index],
  push: method("push", value, value),
  pop: method("pop"),
  shift: method("shift"),
  unshift: method("unshift", value),
  reverse: method("reverse"),
  sort: method("sort"),
  fill: method("fill", value, index, index),
  fillToEnd: method("fill", value, index),
  copyWithin: method("copyWithin", index, index),
  cut: method("splice", index),
  splice: method("splice", index, index, value),
  replace: method("splice", index, fc.constant(2), value, value),
};

class Stack extends Array {}
const holey = (array, size) => {
  for (let i = 0; i < size * size; i++) if (i % 5 !== 3) array[i] = i;
  return array;
};
const observeShape = (_, object) => [shapeOf(object), Object.getPrototypeOf(object)];
const arrays = { create: (size) => holey([], size), operations: arrayOperations, observe: observeShape };

test("arrays", () => check(arrays));
test("arrays, when repeated entries are dropped", () => check({ ...arrays, padded: true, runs: RUNS / 10 }));
test("subclasses of Array", () => check({ ...arrays, create: (size) => holey(new Stack(), size), runs: RUNS / 4 }));
test("proxies of arrays", () => check({ ...arrays, create: (size) => new Proxy(holey([], size), {}), runs: RUNS / 4 }));

const symbols = [Symbol("a"), Symbol("b")];
const key = fc.constantFrom("k0", "k1", "k2", "k3", "new", "other", 0, "1", -1, ...symbols);
const attributes = fc.record({ value, writable: fc.boolean(), enumerable: fc.boolean() });
const prototypes = [Object.prototype, null, { k1: "inherited" }];

const records = {
  create: (size) => Object.fromEntries([...Array(size === 8 ? 70 : size).keys()].map((i) => [`k${i}`, i])),
  operations: {
    assign: [(js, o, k, v) => js.set(o, k, v), key, value],
    assignIfAbsent: [(js, o, k, v) => (js.write(o, k)[k] ??= v), key, value],
    remove: [(js, o, k) => js.remove(o, k), key],
    merge: [(js, o, a, b) => js.call(Object, "assign", o, { [a]: 5 }, { [b]: 6 }), key, key],
    reflectSet: [(js, o, k, v) => js.call(Reflect, "set", o, k, v), key, value],
    reflectDelete: [(js, o, k) => js.call(Reflect, "deleteProperty", o, k), key],
    define: [(js, o, k, d) => js.call(Object, "defineProperty", o, k, { ...d, configurable: true }), key, attributes],
    prototype: [(js, o, i) => js.call(Object, "setPrototypeOf", o, prototypes[i]), fc.nat(2)],
    push: [(js, o, v) => js.call(Array.prototype.push, "call", o, v), value],
    shift: [(js, o) => js.call(Array.prototype.shift, "call", o)],
  },
  observe: observeShape,
};

test("records", () => check(records));
test("records, when repeated entries are dropped", () => check({ ...records, padded: true, runs: RUNS / 10 }));

const member = fc.constantFrom(0, -0, 1, 2, 3, 4, NaN, undefined, "new");

/** `subject.iterator` lives across scopes and transactions. */
const collections = (create, put) => ({
  create: (size) => ({ items: create([...Array(size).keys()]), iterator: undefined }),
  operations: {
    put: [(js, { items }, k, v) => js.call(items, put, k, v) === items, member, value],
    remove: [(js, { items }, k) => js.call(items, "delete", k), member],
    has: [(js, { items }, k) => [js.call(items, "has", k), items.get && js.call(items, "get", k)], member],
    refresh: [(js, { items }, k) => js.call(items, "delete", k) && js.call(items, put, k, 9).size, member],
    evict: [(js, { items }) => js.call(items, "delete", js.call(js.call(items, "keys"), "next").value)],
    clear: [(js, { items }) => js.call(items, "clear")],
    open: [(js, subject) => void js.set(subject, "iterator", js.call(subject.items, "entries"))],
    advance: [(js, { iterator }) => iterator && js.call(iterator, "next")],
    advanceFar: [(js, { iterator }, n) => iterator && Array.from(Array(n), () => js.call(iterator, "next")), fc.nat(5)],
    sweep: [
      (js, { items }, k) => {
        const seen = [];
        const visit = (v, key) => {
          if (seen.push([key, v]) > 3) return;
          js.call(items, "delete", key);
          js.call(items, put, k, 8);
        };
        js.call(items, "forEach", js.fn(visit));
        return seen;
      },
      member,
    ],
  },
  observe: (js, { items }) => [items.size, js.spread(items), js.call(Object, "getPrototypeOf", items), shapeOf(items)],
});

class Cache extends Map {}
const pairs = (keys) => keys.map((key) => [key, key]);
const maps = collections((keys) => new Map(pairs(keys)), "set");

test("maps", () => check({ ...maps, runs: RUNS * 2 }));
test("maps, when repeated entries are dropped", () => check({ ...maps, padded: true, runs: RUNS / 10 }));
test("subclasses of Map", () => check(collections((keys) => new Cache(pairs(keys)), "set")));
test("sets", () => check(collections((keys) => new Set(keys), "add")));

test("maps that fall back to a scan", () => {
  // A scan's rollback moves running iterators, so there are none here.
  const operations = Object.fromEntries(Object.entries(maps.operations).filter(([name]) => name !== "open"));
  operations.copy = [(js, { items }) => js.call(globalThis, "structuredClone", items)];
  check({ ...maps, operations });
  check({ ...collections((keys) => Object.freeze(new Map(pairs(keys))), "set"), operations, runs: RUNS / 4 });
});
