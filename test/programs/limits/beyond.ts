// Goes past each limit of a transaction, in whatever heap V8 has. Each refusal must leave everything as it was.
import assert from "node:assert/strict";
import { getHeapStatistics } from "node:v8";
import { beforeCommit, onAbort, onCommit, SharedArray, SharedMap, shared } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";

@shared
class Box {
  value: unknown = "as it was";
  count = 0;
}

/** The limit that docs/language.md gives for an item that is allowed so many bytes of V8's heap. */
const limitFor = (bytes: number): number => Math.floor(Math.min(getHeapStatistics().heap_size_limit, 2 ** 32) / bytes);
const over = (bytes: number): string => `over ${limitFor(bytes).toLocaleString("en-US")}`;

const box = new Box();
const ordinary = { count: 0, list: [] as unknown[], map: new Map<number, number>() };

function touch(): void {
  box.count++;
  ordinary.count++;
}

function expectUntouched(): void {
  same([box.value, box.count, ordinary.count, ordinary.list.length, ordinary.map.size], ["as it was", 0, 0, 0, 0]);
}

function errorOf(body: () => unknown): unknown {
  const error = thrownBy(() => {
    atomic {
      touch();
      body();
    }
  });
  expectUntouched();
  return error;
}

const expectLimit = (message: string, body: () => unknown): true =>
  isRefusal(errorOf(body), "LIMIT", new RegExp(message));

const expectNoRoom = (body: () => unknown): true => isRefusal(errorOf(body), "HEAP_FULL", /no room/);

const forEver = (body: (index: number) => unknown) => (): void => {
  for (let index = 0; ; index++) body(index);
};

function nest(depth: number): void {
  atomic {
    if (depth > 1) nest(depth - 1);
    touch();
  }
}

async function nestAsync(depth: number): Promise<void> {
  atomic {
    if (depth > 1) await nestAsync(depth - 1);
    else touch();
  }
}

function expectCommitted(count: number): void {
  same([box.count, ordinary.count], [count, count]);
  box.count = ordinary.count = 0;
}

function expectStorable(value: unknown, isSame = (stored: unknown): boolean => stored === value): void {
  box.value = value;
  assert.ok(isSame(box.value));
  box.value = "as it was";
}

function linked(depth: number): object | undefined {
  let inner: object | undefined;
  for (let level = 0; level < depth; level++) inner = { inner };
  return inner;
}

function depthOf(value: unknown): number {
  let depth = 0;
  for (; value !== undefined; depth++) value = (value as { inner: unknown }).inner;
  return depth;
}

const HEAP_BYTES = Number(process.env.TS_ATOMIC_HEAP_MB) * 2 ** 20;

await cases({
  nesting() {
    nest(1000);
    expectCommitted(1000);
    assert.ok(errorOf(() => nest(Infinity)) instanceof RangeError);
  },

  async "async nesting"() {
    await nestAsync(512);
    expectCommitted(1);
    await assert.rejects(nestAsync(513), (error) => isRefusal(error, "LIMIT", /beyond\.ts.*nested in 512 others/));
    expectUntouched();
  },

  "writes to ordinary data"() {
    const message = `${over(256)} writes to ordinary data`;
    expectLimit(
      message,
      forEver((index) => ordinary.list.push({ index })),
    );
    const length = limitFor(256) - 10;
    atomic {
      for (let index = 0; index < length; index++) ordinary.list.push(index);
    }
    same(ordinary.list.length, length);
    ordinary.list = [];
  },

  "a nested transaction that fills the log is undone alone"() {
    let error: unknown;
    atomic {
      touch();
      try {
        atomic {
          forEver((index) => (ordinary.list[index] = index))();
        }
      } catch (thrown) {
        error = thrown;
      }
      touch();
    }
    isRefusal(error, "LIMIT", /writes to ordinary data/);
    expectCommitted(2);
    expectUntouched();
  },

  "writing the same place again does not count"() {
    const times = limitFor(256) + 1;
    atomic {
      for (let index = 0; index < times; index++) ordinary.list[index % 100] = index;
    }
    same(ordinary.list[(times - 1) % 100], times - 1);
    ordinary.list = [];
  },

  async "reads of an async transaction"() {
    const read = async (): Promise<void> => {
      atomic {
        touch();
        await null;
        forEver((index) => ordinary.map.get(index))();
      }
    };
    await assert.rejects(read(), (error) => isRefusal(error, "LIMIT", new RegExp(`${over(1024)} places`)));
    expectUntouched();
  },

  handlers() {
    const message = `${over(2048)} handlers`;
    const runs = { onCommit: 0, onAbort: 0 };
    expectLimit(
      message,
      forEver(() => onCommit(() => runs.onCommit++)),
    );
    expectLimit(
      message,
      forEver(() => onAbort((cause) => cause === "exception" && runs.onAbort++)),
    );
    same(runs, { onCommit: 0, onAbort: limitFor(2048) });
    const again = (): void => beforeCommit(again);
    expectLimit(message, again);
  },

  "output, which is printed up to the limit"() {
    const { info } = console;
    for (const length of [1, 10_000]) {
      let printed = 0;
      console.info = () => void printed++;
      const line = "x".repeat(length);
      expectLimit(
        `${over(16)} characters`,
        forEver(() => console.info(line)),
      );
      same(printed, Math.floor(limitFor(16) / Math.max(length, 256)));
    }
    console.info = info;
  },

  "strings and bigints are as long as the shared heap allows"() {
    expectStorable("x".repeat(HEAP_BYTES / 4));
    expectStorable("\u4e00".repeat(HEAP_BYTES / 8));
    expectStorable((1n << BigInt(HEAP_BYTES)) - 1n);
    expectNoRoom(() => (box.value = "x".repeat(HEAP_BYTES)));
    // V8's largest bigint has 2^30 bits.
    if (HEAP_BYTES * 8 < 2 ** 30) expectNoRoom(() => (box.value = 1n << BigInt(HEAP_BYTES * 8)));
  },

  "deep and wide plain data"() {
    const depth = limitFor(1024) - 10;
    expectStorable(linked(depth), (stored) => depthOf(stored) === depth);
    const [deep, wide] = [linked(depth + 20), Array<number>(limitFor(256) + 1).fill(0)];
    expectLimit(`Box.value cannot hold a value with ${over(1024)} objects`, () => (box.value = deep));
    expectLimit(`Box.value cannot hold an array of ${over(256)} elements`, () => (box.value = wide));
    expectStorable(Array(2 ** 32 - 1), (stored) => (stored as unknown[]).length === 2 ** 32 - 1);
  },

  "lengths of a SharedArray"() {
    const array = SharedArray.of(1, 2);
    for (const length of [2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2]) {
      expectNoRoom(() => (array.length = length));
      expectNoRoom(() => (array[length] = 1));
      expectLimit(`length of ${over(128)}`, () => SharedArray.from({ length }));
    }
    assert.match(String(errorOf(() => (array.length = 2 ** 40))), /RangeError: Invalid array length/);
    assert.match(String(errorOf(() => SharedArray.from({ length: 2 ** 40 }))), /RangeError: Invalid array length/);
    assert.match(String(errorOf(() => (array[2 ** 40] = 1))), /TypeError: "1099511627776" is not an index/);
    same([...array], [1, 2]);
  },

  "shared data that grows without end"() {
    const map = new SharedMap<number, string>();
    const text = "x".repeat(HEAP_BYTES / 4096);
    expectNoRoom(forEver((index) => map.set(index, text + index)));
    same(map.size, 0);
  },

  "stores to shared data, if the heap has room for so many"() {
    const length = 2 ** 25 + 1;
    if (HEAP_BYTES < length * 9) return;
    const array = new SharedArray<number>();
    array.length = length;
    expectLimit("stores to shared data", () => array.fill(1));
    same([array[0], array[length - 1]], [undefined, undefined]);

    const bytes = new Uint8Array(new SharedArrayBuffer(2 ** 29 + 1));
    expectLimit("stores to shared data", () => bytes.fill(1));
    assert.ok(!bytes.includes(1));
  },
});
