import { runInNewContext } from "node:vm";
import * as $ from "ts-atomic/abi";
import { afterEach, describe, expect, test, vi } from "vitest";
import {
  atomically,
  call,
  make,
  PLACE,
  remove,
  restartedOnce,
  rolledBack,
  set,
  shapeOf,
  spread,
  thrownBy,
  unsafeCall,
} from "./ordinary/by-hand.js";

const refusal = (body) => thrownBy(() => atomically(body));

describe("unknown code", () => {
  function library() {
    throw new Error("It ran");
  }

  test("is refused with the place, the cause and the fixes", () => {
    const { code, message } = refusal(() => $.callee(library, PLACE)());
    expect(code).toBe("UNSAFE_CALL");
    for (const part of [PLACE, "library", "onCommit(fn)", "irrevocable(fn)", "pure(fn)", '"pure"']) {
      expect(message).toContain(part);
    }
    expect(refusal(() => $.callee(setTimeout, PLACE)).message).toContain("a timer");
  });

  test.each([
    ["a constructor", () => make(library)],
    ["a callback", () => call([1], "map", library)],
    ["a comparator", () => call([2, 1], "sort", library)],
    ["a typed array's callback", () => call(new Uint8Array(1), "forEach", library)],
    ["a mapper", () => call(Array, "from", [1], library)],
    ["a replacer", () => call(JSON, "stringify", 1, library)],
    ["a replacement", () => call("a", "replace", "a", library)],
    ["the target of call", () => call(library, "call")],
    ["the target of apply", () => call(library, "apply")],
    ["the target of bind", () => $.callee(call(library, "bind"))()],
    ["the target of Reflect.apply", () => call(Reflect, "apply", library, undefined, [])],
    ["the target of Reflect.construct", () => call(Reflect, "construct", library, [])],
    ["an iterable", () => make(Set, { [Symbol.iterator]: library })],
    ["an iterator", () => spread({ [Symbol.iterator]: $.mark(() => ({ next: library })) })],
    ["another realm's built-in", () => call(runInNewContext("[]"), "push", 1)],
    ["a promise", () => make(Promise, library)],
    ["what the compiler flagged", () => $.unsafe("await", PLACE)],
  ])("is refused as %s", (_, body) => {
    expect(refusal(body)).toMatchObject(unsafeCall);
  });

  test("is left alone outside transactions, as is what is no function", () => {
    const source = new Set();
    expect([$.callee(library), $.constructible(library), $.vouch(library)]).toEqual([library, library, library]);
    expect($.iterable(source)).toBe(source);
    expect($.unsafe("await", PLACE)).toBeUndefined();
    expect(atomically(() => [$.callee(3), $.vouch(null), $.iterable(4)])).toEqual([3, null, 4]);
  });

  test("runs once its package is vouched for, with the checks left on for what it calls", () => {
    class Point {
      active = $.active();
    }
    const point = atomically(() => new ($.vouch(Point))());
    expect([point instanceof Point, point.active]).toEqual([true, true]);
  });
});

test("a function bound outside a transaction keeps its target's standing", () => {
  const array = [];
  const push = $.bind(array.push, array, 1);
  const double = $.bind(
    $.mark((n) => n * 2),
    undefined,
  );
  const Pair = $.bind(Set, undefined, [1, 2]);
  expect(rolledBack(() => [$.callee(push)(2), $.callee(double)(2), make(Pair).size])).toEqual([2, 4, 2]);
  expect(array).toEqual([]);
});

test("iteration makes the same calls in the same order as it does natively", () => {
  const traced = (iterate) => {
    const log = [];
    const watch = (object) =>
      new Proxy($.markMembers(object, ...Reflect.ownKeys(object)), {
        get: (_, key) => (log.push(String(key)), object[key]),
      });
    const iterator = watch({ next: () => (log.push("next()"), {}), return: () => (log.push("return()"), {}) });
    const [first, second] = iterate(watch({ [Symbol.iterator]: () => iterator }));
    return [log, first, second];
  };
  expect(atomically(() => traced($.iterable))).toEqual(traced((source) => source));
});

test("a restart unwinds through a built-in's callback", () => {
  const array = [3, 1, 2];
  const compare = (restart) => $.mark((a, b) => (restart(), a - b));
  restartedOnce((restart) => call(array, "push", 0) && call(array, "sort", compare(restart)));
  expect(array).toEqual([0, 1, 2, 3]);
});

test("dates, patterns, weak collections, typed arrays and stack traces roll back", () => {
  const [date, pattern, sticky, bytes, error] = [new Date(5), /a/g, /a/y, new Uint8Array(2), new Error("e")];
  const [old, added] = [{}, {}];
  const [weakMap, weakSet] = [new WeakMap([[old, undefined]]), new WeakSet([old])];
  const { stack } = error;
  pattern.lastIndex = 1;
  rolledBack(() => {
    call(date, "setUTCFullYear", 2000);
    call("aaa", "replace", pattern, "b");
    call(sticky, "test", "aaa");
    call(bytes, "fill", 1);
    call(Array.prototype.fill, "call", bytes, 2);
    call(Error, "captureStackTrace", error);
    call(Error, "captureStackTrace", added);
    call(weakMap, "delete", old);
    call(weakMap, "set", added, 1);
    call(weakSet, "delete", old);
    call(weakSet, "add", added);
  });
  expect([+date, pattern.lastIndex, sticky.lastIndex, [...bytes], error.stack]).toEqual([5, 1, 0, [0, 0], stack]);
  expect([old, added].flatMap((key) => [weakMap.has(key), weakSet.has(key)])).toEqual([true, true, false, false]);
  expect(shapeOf(added)).toEqual([]);
});

test("a collator's compare is a comparator", () => {
  expect(atomically(() => call(["b", "a"], "sort", make(Intl.Collator).compare))).toEqual(["a", "b"]);
});

test("built-ins that read a shared buffer see the transaction's writes to it", () => {
  const words = new Int32Array(new SharedArrayBuffer(8));
  const seen = rolledBack(() => {
    call(words, "fill", 7);
    return [
      call(Array, "from", words),
      call(Object, "values", words),
      call(Array.prototype.slice, "call", words),
      spread(make(Float64Array, words)),
      Object.values(JSON.parse(call(JSON, "stringify", { nested: [words] })).nested[0]),
    ];
  });
  expect(seen).toEqual(Array(5).fill([7, 7]));
  expect([...words]).toEqual([0, 0]);
});

test("a mutator reaches a shared object through its accessors", () => {
  class Account {
    constructor() {
      return $.construct(new.target, []);
    }
    [$.INITIALIZE]() {}
  }
  const description = { name: "Account", id: "Account", module: import.meta.url, convention: ">" };
  $.defineShared(Account, { ...description, fields: [{ key: "balance" }] });
  const account = new Account();
  atomically(() => call(Object, "assign", account, { balance: 1 }));
  rolledBack(() => call(Object, "assign", account, { balance: 2 }) && set(account, "balance", 3));
  expect(account.balance).toBe(1);
});

describe("what cannot be undone", () => {
  test("is done at once to an object that the scope made", () => {
    expect(atomically(() => Object.isFrozen(call(Object, "freeze", call([1], "slice"))))).toBe(true);
  });

  test("waits for the commit on any other, and is in force meanwhile", () => {
    const [object, array] = [{ x: 1 }, [1]];
    const freeze = () => {
      for (const frozen of [object, array]) call(Object, "freeze", frozen);
      const attempts = [
        () => set(object, "x", 2),
        () => set(object, "y", 2),
        () => remove(object, "x"),
        () => set(array, 0, 2),
        () => set(array, "length", 0),
        () => call(array, "push", 2),
        () => call(Object, "assign", object, { x: 2 }),
        () => call(Object, "setPrototypeOf", object, null),
      ];
      for (const attempt of attempts) expect(attempt).toThrow(TypeError);
      return call(Object, "isFrozen", object);
    };
    expect(rolledBack(freeze)).toBe(true);
    expect([object, array].map(Object.isExtensible)).toEqual([true, true]);
    atomically(freeze);
    expect([object, array].map(Object.isFrozen)).toEqual([true, true]);
    expect([object, array]).toEqual([{ x: 1 }, [1]]);
  });

  test("is undone with the nested scope that asked for it", () => {
    const object = atomically(() => {
      const made = $.born({});
      rolledBack(() => call(Object, "seal", made));
      set(made, "x", 1);
      return made;
    });
    expect([object, Object.isSealed(object)]).toEqual([{ x: 1 }, false]);
  });

  test("includes defining a non-configurable property", () => {
    const object = {};
    const define = () => {
      call(Object, "defineProperties", object, { id: { value: 1, enumerable: true } });
      return call(Reflect, "deleteProperty", object, "id");
    };
    expect(rolledBack(define)).toBe(false);
    expect(shapeOf(object)).toEqual([]);
    atomically(define);
    expect(shapeOf(object)).toEqual([["id", { value: 1, enumerable: true, writable: false, configurable: false }]]);
  });

  test("is refused where it cannot wait", () => {
    const buffer = new ArrayBuffer(1);
    const transfer = () => call(globalThis, "structuredClone", buffer, { transfer: [buffer] });
    expect(refusal(transfer)).toMatchObject(unsafeCall);
    expect(refusal(() => call(Object, "defineProperty", [], "length", { writable: false }))).toMatchObject(unsafeCall);
    expect(buffer.byteLength).toBe(1);
  });
});

describe("the console", () => {
  afterEach(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });

  function capture(method) {
    vi.stubEnv("FORCE_COLOR", "0");
    return vi.spyOn(console, method).mockImplementation(() => {}).mock.calls;
  }

  test("prints once, at the end, what was there at the call", () => {
    const printed = capture("log");
    const items = new Set([1, 2]);
    restartedOnce((restart) => {
      call(items, "delete", 1);
      $.print("log", "%d%%", 5, { items });
      call(items, "add", 3);
      call(console, "log", "100%s");
      restart();
      expect(printed).toEqual([]);
    });
    expect(printed).toEqual([["5% { items: Set(1) { 2 } }"], ["100%s"]]);
  });

  test("prints when the transaction throws, and at once outside one", () => {
    const printed = capture("error");
    rolledBack(() => $.print("error", [1]));
    $.print("error", [2]);
    expect(printed).toEqual([["[ 1 ]"], [[2]]]);
  });

  test("formats tables, objects and assertions at the call too", () => {
    const [printed, failed] = [capture("log"), capture("assert")];
    const row = { n: 1 };
    atomically(() => {
      $.print("table", [row]);
      $.print("dir", row);
      $.print("assert", true, row);
      $.print("assert", false, row);
      set(row, "n", 2);
    });
    expect(printed).toEqual([[expect.stringMatching(/│ +0 +│ 1 │/)], ["{ n: 1 }"]]);
    expect(failed).toEqual([[false, "{ n: 1 }"]]);
  });
});

describe.runIf(globalThis.Iterator)("on newer engines", () => {
  test("iterator helpers check their callbacks, and replay their source", () => {
    const source = [1, 2, 3].values();
    const twice = $.mark((n) => [n, n]);
    const take = () => call(call(call(source, "flatMap", twice), "take", 3), "toArray");
    expect(rolledBack(take)).toEqual([1, 1, 2]);
    expect([...source]).toEqual([1, 2, 3]);
    expect(refusal(() => call(source, "map", () => {}))).toMatchObject(unsafeCall);
    const outside = [1].values().map(twice);
    expect(refusal(() => spread(outside))).toMatchObject(unsafeCall);
  });

  test("set algebra sees pending deletions on both sides", () => {
    const [a, b] = [new Set([1, 2]), new Set([3, 4])];
    expect(rolledBack(() => call(a, "delete", 1) && call(b, "delete", 3) && call(a, "union", b))).toEqual(
      new Set([2, 4]),
    );
    expect([...a, ...b]).toEqual([1, 2, 3, 4]);
  });

  test.runIf(Map.prototype.getOrInsert)("getOrInsert and decoding in place roll back", () => {
    const [map, bytes] = [new Map([[1, "old"]]), new Uint8Array(1)];
    const seen = rolledBack(() => {
      call(bytes, "setFromHex", "ff");
      return [call(map, "getOrInsert", 1, "new"), call(map, "getOrInsertComputed", 2, String), bytes[0]];
    });
    expect([seen, map.size, bytes[0]]).toEqual([["old", "2", 255], 1, 0]);
  });
});
