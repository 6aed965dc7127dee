// Strings, bigints and plain data come back the same, in a transaction or outside, in this thread or another.
import assert from "node:assert/strict";
import { atomically, root, shared } from "ts-atomic";
import { cases, counted, firstPath, hasFastPath, isRefusal, same, secondPath, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath } from "../support/cells.js";
import { action, finish } from "../support/schedule.js";

@shared
class Box<T = unknown> {
  count = 0;
  constructor(public value: T) {}
}

const LOOKS_TAGGED = new Float64Array(new Uint32Array([3, 0xffe5a5a5]).buffer)[0];

const copyOver = action((from: Box, to: Box) => void (to.value = from.value));

/** A value after each kind of trip through the heap. */
function trips<T>(value: T): T[] {
  const [outside, far] = [new Box(value), new Box(undefined as T)];
  const ownWrite = atomically(() => {
    leaveFastPath();
    far.value = value;
    return far.value;
  });
  copyOver(outside, far);
  finish();
  return [outside.value, far.value, ownWrite, atomically(() => new Box(value).value)];
}

function isDeeplyFrozen(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Cell) return true;
  return Object.isFrozen(value) && Object.values(value).every(isDeeplyFrozen);
}

function survives(...values: unknown[]): void {
  for (const value of values) {
    for (const copy of trips(value)) {
      same(copy, value);
      assert.ok(isDeeplyFrozen(copy));
      if (value instanceof Object) same(Object.keys(copy as object), Object.keys(value));
    }
  }
}

function refused(value: unknown, message: RegExp): void {
  const box = new Box<unknown>("before");
  const inside = thrownBy(() => atomically(() => (box.count++, (box.value = value))));
  for (const error of [inside, thrownBy(() => (box.value = value))]) isRefusal(error, "NOT_SHAREABLE", message);
  same([box.count, box.value], [0, "before"]);
}

/** Hides a change from the compiler. */
const change = <T>(value: T, how: (value: T) => unknown): unknown => how(value);

await cases({
  "strings of every length and width"() {
    for (const length of [0, 1, 7, 8, 9, 31, 32, 33, 4097]) {
      for (const last of ["", "\0", "ÿ", "Ā", "\ud83d", "\udc00\ud83d", "😀"])
        survives("aé".repeat(length).slice(0, length) + last);
    }
  },

  "strings of many megabytes"() {
    for (const text of ["abcé".repeat(2 ** 22), "ab\ud800c".repeat(2 ** 21)]) assert.ok(new Box(text).value === text);
  },

  "more strings and records than are cached"() {
    const valueOf = (i: number): unknown => (i % 3 === 0 ? { i } : `text ${i}`);
    const boxes = Array.from({ length: 12_000 }, (_, i) => new Box(valueOf(i)));
    for (let pass = 0; pass < 2; pass++) boxes.forEach((box, i) => same(box.value, valueOf(i)));
  },

  bigints() {
    const edges = [0n, 1n, 2n ** 63n, 2n ** 64n, 2n ** 68n, 2n ** 72n, 7n ** 50_000n];
    survives(...edges.flatMap((edge) => [edge - 1n, edge, -edge, -edge - 1n]));
    const box = new Box(2n ** 63n - 1n);
    atomically(() => (box.value++, (box.value *= 2n)));
    same(box.value, 2n ** 64n);
  },

  "records, arrays and dates"() {
    survives({}, [], new Date(0), { b: 1, a: [NaN, -0, LOOKS_TAGGED, null, undefined, true, 5n, "\ud800"], 2: {} });
    survives([[new Date(-1), { when: new Date(8.64e15) }]], { "": 1, length: 2, toString: 3, constructor: 4 });
    assert.ok(trips(new Date(NaN)).every((date) => date instanceof Date && Number.isNaN(date.getTime())));
  },

  "holes, named properties of arrays, __proto__ and null prototypes"() {
    const holed = [1, 2, 3, undefined];
    delete holed[1];
    survives(holed, new Array(5), Object.assign([], { 4_000_000_000: 1 }), /(?<x>b)/.exec("ab"));
    survives(Object.assign(holed.slice(), { map: 1 }), JSON.parse('{"__proto__": {"polluted": true}, "a": 1}'));
    survives(Object.assign(Object.create(null), { a: 1, ["__proto__"]: 2 }));
  },

  "shared objects inside stay references"() {
    const cell = new Cell(1);
    const copies = trips({ cells: [cell, cell] });
    for (const { cells } of copies) cells[0].value++;
    assert.ok(copies.every(({ cells }) => cells[0] === cell && cells[1] === cell));
    same(cell.value, 5);
  },

  "cycles and repeated parts are kept"() {
    const part = { list: [] as unknown[] };
    const whole = { left: part, right: part };
    part.list.push(whole);
    for (const copy of trips(whole))
      assert.ok(copy !== whole && copy.left === copy.right && copy.left.list[0] === copy);
  },

  "depth costs no stack"() {
    type Link = { next: Link } | null;
    let list: Link = null;
    for (let i = 0; i < 50_000; i++) list = { next: list };
    let length = 0;
    for (let link = new Box<Link>(list).value; link !== null; link = link.next) length++;
    same(length, 50_000);
  },

  "the source is copied as the transaction sees it, and stays the caller's"() {
    const source: Record<string, number> = { a: 1, b: 2 };
    const box = new Box(source);
    atomic {
      delete source.a;
      source.c = 3;
      box.value = source;
      source.b = 9;
      assert.ok(box.value !== source);
    }
    same(
      [box.value, source],
      [
        { b: 2, c: 3 },
        { b: 9, c: 3 },
      ],
    );
  },

  "a rollback brings the old value back"() {
    const box = new Box({ n: 1 });
    thrownBy(() => {
      atomic {
        box.value = { n: box.value.n + 1 };
        throw new Error(`undo ${box.value.n}`);
      }
    });
    same(box.value, { n: 1 });
  },

  "within a transaction a stored value is one object"() {
    const others = Array.from({ length: 3000 }, (_, i) => new Box([i]));
    for (const box of [new Box({}), new Box({ cell: new Cell() })]) {
      atomic {
        const first = box.value;
        try {
          atomic {
            throw others.map((other) => other.value);
          }
        } catch {
          assert.ok(box.value === first);
        }
      }
    }
  },

  "a change that the compiler cannot see throws"() {
    const original = { list: [1], when: new Date(5) };
    const box = new Box(original);
    const changes: ((value: typeof original) => unknown)[] = [
      (value) => (value.list = []),
      (value) => value.list.push(2),
      (value) => (value.list.length = 0),
      (value) => delete value.list[0],
      (value) => Object.assign(value, { more: 1 }),
      (value) => value.when.setTime(6),
      (value) => value.when.setUTCFullYear(2000),
    ];
    for (const how of changes) {
      assert.throws(() => change(box.value, how), TypeError);
      assert.throws(() => atomically(() => (box.count++, change(box.value, how))), TypeError);
    }
    same([box.count, box.value], [0, original]);
  },

  "anything else is refused, with its path"() {
    class Point {}
    class List extends Array {}
    refused(Symbol("s"), /^Box\.value cannot hold Symbol\(s\), /);
    refused(new Map(), /^Box\.value cannot hold an instance of Map, /);
    refused({ a: [0, { "b c": Math.max }] }, /^Box\.value cannot hold the function max at \.a\[1\]\["b c"\], /);
    refused([new Point()], /an instance of Point at \[0\]/);
    refused({ list: new List() }, /an instance of List at \.list/);
    refused({ bytes: new Uint8Array(1) }, /an instance of Uint8Array at \.bytes/);
    refused({ a: new Proxy({}, {}) }, /a Proxy at \.a/);
    refused({ a: Object.create({ b: 1 }) }, /an object that inherits from another at \.a/);
    refused({ a: { [Symbol("k")]: 1 } }, /the key Symbol\(k\) at \.a/);
    refused(Object.defineProperty({}, "a", { get: assert.fail, enumerable: true }), /an accessor at \.a/);
    refused(Object.defineProperty({}, "a", { value: 1 }), /not enumerable at \.a/);
    refused([Object.assign(new Date(), { zone: 1 })], /a Date with properties of its own at \[0\]/);
    let deep: unknown = Math.max;
    for (let i = 0; i < 1000; i++) deep = [deep];
    refused(deep, / at (\[0\]){6}…(\[0\]){6}, /);
  },

  "a root holds plain data"() {
    root("settings", () => ({ limit: 5n }));
    same(
      root("settings", () => ({ limit: 0n })),
      { limit: 5n },
    );
  },

  "a long copy does not run under the fast path's lock"() {
    const write = (box: Box, value: unknown): unknown => atomically(() => (box.count++, (box.value = value)));
    const box = new Box<unknown>(0);
    same(
      counted(() => write(box, { name: "short", list: [1n] })),
      { [firstPath]: 1 },
    );
    const left = { [secondPath]: 1, ...(hasFastPath && { capacity: 1 }) };
    const [text, big, list] = ["x".repeat(100_000), 1n << 1_000_000n, new Array(10_000).fill(0)];
    const [texts, lists] = [new Box(text), new Box(list)];
    // A site remembers that it left the fast path, so each of these has its own.
    same(
      counted(() => atomically(() => (box.count++, (box.value = text)))),
      left,
    );
    same(
      counted(() => atomically(() => (box.count++, (box.value = big)))),
      left,
    );
    same(
      counted(() => atomically(() => (box.count++, (box.value = list)))),
      left,
    );
    same(
      counted(() => atomically(() => (box.count++, texts.value))),
      left,
    );
    same(
      counted(() => atomically(() => (box.count++, lists.value))),
      left,
    );
  },
});
