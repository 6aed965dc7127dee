import { execFileSync } from "node:child_process";
import { pure } from "ts-atomic";
import * as $ from "ts-atomic/abi";
import { describe, expect, test } from "vitest";
import {
  atomically,
  call,
  make,
  remove,
  restartedOnce,
  rolledBack,
  set,
  shapeOf,
  spread,
  thrownBy,
  unsafeCall,
} from "./ordinary/by-hand.js";

describe("writes", () => {
  test("are plain JavaScript outside a transaction, and on primitives", () => {
    const array = [1];
    expect($.write(array, "length")).toBe(array);
    expect(atomically(() => [$.write(null, "x"), $.write(3, "x"), $.remove(undefined, "x")])).toEqual([
      null,
      3,
      undefined,
    ]);
  });

  test("run no getter, conversion or proxy trap for reading a second time", () => {
    const calls = [];
    const accessors = $.markMembers(
      {
        get x() {
          return calls.push("get");
        },
        set x(_) {
          calls.push("set");
        },
      },
      "x",
    );
    const target = { x: 1 };
    const proxy = new Proxy(target, {
      get: () => calls.push("get trap"),
      set: (...args) => calls.push("set trap") && Reflect.set(...args),
    });
    rolledBack(() => {
      set(accessors, $.key({ toString: () => (calls.push("key"), "x") }), 1);
      set(proxy, "x", 2);
    });
    expect(calls).toEqual(["key", "set", "set trap"]);
    expect(target).toEqual({ x: 1 });
  });

  test("refuse a setter that was not compiled, even on a new object", () => {
    const url = new URL("https://example.com/a");
    expect(thrownBy(() => atomically(() => set($.born(url), "pathname", "/b")))).toMatchObject(unsafeCall);
    expect(url.pathname).toBe("/a");
  });

  test("to the engine's own special properties are undone", () => {
    const [object, pattern, error, bytes] = [{}, /a/g, new Error("e"), new BigInt64Array(2)];
    const { stack } = error;
    const parameters = new Function("a", "return [arguments, () => a]")(1);
    rolledBack(() => {
      set(object, "__proto__", null);
      set(pattern, "lastIndex", 3);
      set(error, "stack", "other");
      set(bytes, 1, 5n);
      set(bytes, 9, 5n);
      set(parameters[0], 0, 2);
    });
    expect([Object.getPrototypeOf(object), pattern.lastIndex, error.stack]).toEqual([Object.prototype, 0, stack]);
    expect([bytes[1], parameters[1]()]).toEqual([0n, 1]);
  });

  test("through a new view or proxy of something old are undone", () => {
    const [bytes, object] = [new Uint8Array(1), { x: 1 }];
    const failing = () => {
      set(make(Uint8Array, bytes.buffer), 0, 1);
      set(make(Proxy, object, {}), "x", 2);
      set($.born($.existing(object)), "y", 2);
      throw new Error("failed");
    };
    expect(() => atomically(failing)).toThrow("failed");
    expect([bytes[0], object]).toEqual([0, { x: 1 }]);
  });

  test("to variables, private fields and super's properties are undone", () => {
    let variable = 1;
    class Box {
      #field = 1;
      change() {
        $.assignedField((box, value) => (box.#field = value), this, this.#field).#field = 2;
        $.writeOwn(this, "added");
        super.added = 2;
      }
      read() {
        return this.#field;
      }
    }
    const box = new Box();
    rolledBack(() => {
      $.assigned((value) => (variable = value), variable);
      variable = 2;
      box.change();
    });
    expect([variable, box.read(), Object.keys(box)]).toEqual([1, 1, []]);
  });

  test("to an object that leaves in the exception are kept", () => {
    const error = thrownBy(() =>
      atomically(() => {
        const seen = make(Set, [1, 2]);
        const error = make(Error, "failed");
        call(seen, "delete", 1);
        set(error, "seen", seen);
        throw error;
      }),
    );
    expect(error.seen).toEqual(new Set([2]));
    expect(Object.getPrototypeOf(error.seen)).toBe(Set.prototype);
  });

  test("to a vast sparse array are undone without counting through it", () => {
    const array = [1];
    array[4e9] = 2;
    rolledBack(() => set(array, "length", 0));
    expect([Object.keys(array), array.length]).toEqual([["0", "4000000000"], 4e9 + 1]);
  });

  test("that repeat do not fill memory", () => {
    const program = `
      import * as $ from "ts-atomic/abi";
      const [object, stack] = [{ a: 0, b: 0 }, [1]];
      const nested = $.mark(() => $.write(object, "b").b++);
      try {
        $.atomically(1, $.mark(() => {
          for (let i = 0; i < 1e6; i++) {
            $.write(object, "a").a++;
            $.callee(stack.push).call(stack, $.callee(stack.pop).call(stack) + 1);
            $.atomically(2, nested);
          }
          throw 0;
        }));
      } catch {}
      console.log(JSON.stringify([object, stack]));`;
    const output = execFileSync(process.execPath, ["--max-old-space-size=24", "--input-type=module", "-e", program]);
    expect(JSON.parse(output)).toEqual([{ a: 0, b: 0 }, [1]]);
  });
});

describe("delete", () => {
  test("scans a large record once, however many nested scopes delete from it and add to it", () => {
    let scans = 0;
    const target = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`k${i}`, i]));
    const record = new Proxy(target, { ownKeys: () => (scans++, Reflect.ownKeys(target)) });
    const before = shapeOf(target);
    const scansBeforeRollback = rolledBack(() => {
      for (let i = 0; i < 50; i++) atomically(() => remove(record, `k${i}`) && set(record, `n${i}`, i));
      return scans;
    });
    expect(scansBeforeRollback).toBe(1);
    expect(shapeOf(target)).toEqual(before);
  });

  test("is refused where the property could not come back", () => {
    const [object, array] = [Object.preventExtensions({ x: 1 }), Object.preventExtensions([1])];
    expect(thrownBy(() => atomically(() => remove(object, "x")))).toMatchObject(unsafeCall);
    expect(thrownBy(() => atomically(() => call(array, "pop")))).toMatchObject(unsafeCall);
    expect([object, array]).toEqual([{ x: 1 }, [1]]);
  });
});

describe("Map", () => {
  const numbers = (size) => new Map(Array.from({ length: size }, (_, i) => [i, i]));

  test("keeps a loop outside the transaction in its place, on commit and on rollback", () => {
    const map = numbers(5);
    const seen = [];
    for (const [key] of map) {
      seen.push(key);
      if (key === 1) atomically(() => call(map, "delete", 2));
      else rolledBack(() => call(map, "delete", key) && call(map, "set", key, 0));
    }
    expect(seen).toEqual([0, 1, 3, 4]);
  });

  test("shows vouched code the deletions that are pending", () => {
    const map = numbers(3);
    const look = pure(() => [map.size, map.has(0), [...map.keys()]]);
    expect(rolledBack(() => call(map, "delete", 0) && look())).toEqual([2, false, [1, 2]]);
    expect([...map.keys()]).toEqual([0, 1, 2]);
  });

  test("shows them to a subclass's implicit constructor", () => {
    const Copy = $.mark(class extends Map {});
    const map = numbers(3);
    expect([...rolledBack(() => call(map, "delete", 0) && make(Copy, map)).keys()]).toEqual([1, 2]);
  });

  test("corrects super.size", () => {
    class Counted extends Map {
      count() {
        return $.logicalSize(this, super.size);
      }
    }
    const map = new Counted(numbers(3));
    expect(atomically(() => call(map, "delete", 0) && map.count())).toBe(2);
  });

  test("survives more churn than is worth deferring", () => {
    const map = numbers(3);
    const churn = () => {
      for (let i = 0; i < 10_000; i++) if (call(map, "delete", i % 3)) call(map, "set", i % 3, i);
      return spread(call(map, "keys"));
    };
    expect(rolledBack(churn)).toEqual([1, 2, 0]);
    expect([...map]).toEqual([...numbers(3)]);
  });
});

describe("iterators from before the transaction", () => {
  const counter = $.markGenerator(function* () {
    for (let i = 0; i < 4; i++) yield i;
  });

  test.each([
    ["an array's", () => [0, 1, 2, 3].values()],
    ["a Map's", () => new Map([0, 1, 2, 3].map((i) => [i, i])).keys()],
    ["a Set's", () => new Set([0, 1, 2, 3]).values()],
    ["a generator's", counter],
  ])("%s steps are given again after a rollback or a restart", (_, create) => {
    const iterator = create();
    const log = [];
    rolledBack(() => call(log, "push", call(iterator, "next"), call(iterator, "next")));
    expect(iterator.next().value).toBe(0);
    const taken = restartedOnce((restart) => {
      for (const value of $.iterable(iterator)) {
        call(log, "push", value);
        if (value === 2) restart();
      }
      return log;
    });
    expect(taken).toEqual([1, 2, 3]);
  });

  test("a generator that wrote, or may have seen a write, throws from then on", () => {
    const state = { n: 0 };
    const [writer, reader, earlyReader] = [() => set(state, "n", 1), () => state.n, () => state.n].map((work) =>
      $.markGenerator(function* () {
        for (;;) yield ($.readsOutside(), work());
      })(),
    );
    rolledBack(() => [earlyReader, writer, reader].forEach((generator) => call(generator, "next")));
    expect(earlyReader.next().value).toBe(0);
    expect(thrownBy(() => writer.next())).toMatchObject(unsafeCall);
    expect(thrownBy(() => [...reader])).toMatchObject(unsafeCall);
  });

  test("a generator does not replay for another argument", () => {
    const echo = $.markGenerator(function* () {
      for (let heard; ;) heard = yield heard;
    })();
    echo.next();
    rolledBack(() => call(echo, "next", "a"));
    expect(thrownBy(() => echo.next("b"))).toMatchObject(unsafeCall);
    expect(echo.next("a").value).toBe("a");
  });

  test("what a generator yielded is replayed as it was yielded", () => {
    const boxes = $.markGenerator(function* () {
      yield $.born({ n: 0 });
    })();
    const failing = () => {
      set(call(boxes, "next").value, "n", 1);
      throw new Error("failed");
    };
    expect(() => atomically(failing)).toThrow("failed");
    expect(boxes.next().value).toEqual({ n: 0 });
  });

  test("a Map's iterator sees the transaction's deletions, and throws if a rollback has lost its place", () => {
    const map = new Map([0, 1, 2].map((i) => [i, i]));
    const iterator = map.keys();
    expect(rolledBack(() => call(map, "delete", 0) && call(iterator, "next").value)).toBe(1);
    expect([...map.keys()]).toEqual([0, 1, 2]);
    expect(thrownBy(() => iterator.next())).toMatchObject(unsafeCall);
  });

  test("a generator that was not compiled is refused", () => {
    const foreign = (function* () {})();
    expect(thrownBy(() => atomically(() => spread(foreign)))).toMatchObject(unsafeCall);
  });

  test("a loop that began outside is checked once it goes on inside", () => {
    const foreign = (function* () {
      yield* [1, 2];
    })();
    const outer = $.markGenerator(function* () {
      yield* $.iterable(foreign, "", true);
    })();
    expect(outer.next().value).toBe(1);
    expect(thrownBy(() => atomically(() => call(outer, "next")))).toMatchObject(unsafeCall);
  });

  test("a generator that the scope has just made is iterated as it is", () => {
    atomically(() => {
      const generator = $.born(counter());
      expect($.iterable(generator)[Symbol.iterator]()).toBe(generator);
    });
  });

  test("those made inside still work afterwards", () => {
    const [generator, keys] = atomically(() => [counter(), call(make(Set, [1, 2]), "keys")]);
    expect([[...generator], [...keys], String(keys)]).toEqual([[0, 1, 2, 3], [1, 2], "[object Set Iterator]"]);
  });
});
