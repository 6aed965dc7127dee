// What the random programs of model.js do not reach.
import assert from "node:assert/strict";
import { getEnvironmentData } from "node:worker_threads";
import { engine, runCases } from "./cases.js";
import * as runtime from "./internals.js";

const { atomically, call, read, rolledBack, stats, write } = runtime;
const shared = (Type, length) => new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
const control = new Int32Array(getEnvironmentData("ts-atomic").buffer, 0, 1);

/** Gets an attempt off the fast path, by writing more than that holds. */
function overflow() {
  call(shared(Float64Array, 301), "fill", 1);
}

function serialCommitsOf(body) {
  const before = stats().commits.serial;
  atomically(body);
  return stats().commits.serial - before;
}

await runCases({
  "anything but an element is left to the caller"() {
    const array = shared(Int32Array, 2);
    const others = [[], {}, "text", null, undefined, 3, new DataView(array.buffer)];
    const check = () => {
      for (const other of others) assert.equal(write(other, 0, 1), false);
      for (const key of ["name", "01", "1.0", "", Symbol.iterator, null]) assert.equal(write(array, key, 1), false);
      assert.deepEqual([read("text", 1), read([5], 0), read(array, "length")], ["e", 5, 2]);
      assert.throws(() => read(null, 0), TypeError);
    };
    check();
    atomically(check);
    assert.deepEqual(Object.entries(array).flat(), ["0", 0, "1", 0]);
  },

  "a key that converts to an index is one"() {
    const array = shared(Int32Array, 2);
    for (const key of ["1", 1n, [1], { toString: () => "1" }]) {
      rolledBack(() => assert.deepEqual([write(array, key, 7), read(array, key), read(array, 1)], [true, 7, 7]));
      assert.equal(array[1], 0);
    }
  },

  "a value is converted once, even out of range, and its conversion may use the array"() {
    for (const array of [shared(Int32Array, 2), new Int32Array(2)]) {
      atomically(() => {
        let conversions = 0;
        const value = { valueOf: () => (write(array, 1, ++conversions), 40) };
        write(array, 0, value);
        write(array, 9, value);
      });
      assert.deepEqual([...array], [40, 2]);
    }
  },

  "a buffer that has grown"() {
    const buffer = new SharedArrayBuffer(6, { maxByteLength: 64 });
    const bytes = new Uint8Array(buffer);
    atomically(() => [write(bytes, 5, 1), write(bytes, 6, 9)]);
    buffer.grow(13);
    rolledBack(() => write(bytes, 12, 9));
    atomically(() => [write(bytes, 7, read(bytes, 5) + 1), write(bytes, 11, 3)]);
    assert.equal(bytes.join(""), "0000010200030");
  },

  "a private copy has the class and the pending writes"() {
    const buffer = Buffer.from(new SharedArrayBuffer(8), 1, 3);
    const data = new DataView(buffer.buffer, 2, 2);
    rolledBack(() => {
      write(buffer, 1, 0xab);
      assert.equal(runtime.privateCopy(buffer).toString("hex"), "00ab00");
      assert.equal(runtime.privateCopy(data).getUint16(0), 0xab00);
      assert.deepEqual([buffer, data, runtime.privateCopy(data), []].map(runtime.isSharedView), [
        true,
        true,
        false,
        false,
      ]);
    });
    assert.equal(buffer.toString("hex"), "000000");
  },

  "an iterator is rewound by a rollback, and outlives the transaction"() {
    const array = shared(Int8Array, 3);
    const iterator = atomically(() => {
      const values = runtime.sharedIterable(array);
      call(array, "set", [4, 5, 6]);
      rolledBack(() => values.next());
      assert.equal(values.next().value, 4);
      return values;
    });
    assert.deepEqual([...iterator], [5, 6]);
  },

  "raw writes and barriers are undone in the order that they were made"() {
    const array = shared(Int32Array, 2);
    const writeRaw = (index, value) => {
      runtime.requireInPlace();
      runtime.record((target, at, old) => (target[at] = old), array, index, array[index]);
      array[index] = value;
    };
    rolledBack(() => {
      write(array, 0, 1);
      writeRaw(0, 2);
      writeRaw(1, 3);
      write(array, 1, 4);
      assert.deepEqual([...array], [2, 4]);
    });
    assert.deepEqual([...array], [0, 0]);
  },

  "two objects for one memory see each other's writes"() {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true });
    const beforeGrowth = memory.buffer;
    memory.grow(1);
    const plain = new SharedArrayBuffer(16);
    const pairs = [
      [beforeGrowth, memory.buffer],
      [plain, structuredClone(plain)],
    ];
    for (const [a, b] of pairs.map((pair) => pair.map((buffer) => new Int32Array(buffer)))) {
      // The first store changes nothing, so the two cannot be told apart by it.
      atomically(() => [overflow(), write(a, 0, 0), write(b, 0, 5), write(a, 0, read(a, 0) + 1)]);
      atomically(() => [overflow(), write(a, 1, 2), write(b, 2, read(b, 1))]);
      assert.deepEqual([...a.subarray(0, 3)], [6, 2, 2]);
    }
  },

  "buffers that only look alike do not make a transaction serial"() {
    const [a, b] = [shared(Int32Array, 4), shared(Int32Array, 4)];
    const serial = serialCommitsOf(() => [overflow(), write(a, 0, 0), write(b, 0, read(b, 0) + 3)]);
    assert.deepEqual([serial, a[0], b[0]], [engine === "lock" ? 1 : 0, 0, 3]);
  },

  "hundreds of buffers in one transaction"() {
    const rows = Array.from({ length: 400 }, () => shared(Int32Array, 2));
    atomically(() => rows.forEach((row, i) => write(row, 0, i && read(rows[i - 1], 0) + 1)));
    assert.ok(rows.every((row, i) => row[0] === i));
  },

  "the fast path is bounded in stores"() {
    const before = stats();
    atomically(overflow);
    assert.equal(stats().aborts.capacity - before.aborts.capacity, engine.startsWith("htm") ? 1 : 0);
    assert.equal(stats().commits.htm, before.commits.htm);
  },

  "an undo that throws leaves no lock held"() {
    const array = shared(Int32Array, 1);
    let refusals = 1;
    const refuse = () => assert.ok(refusals-- <= 0, "refused");
    assert.throws(() => rolledBack(() => [write(array, 0, 1), runtime.record(refuse, array)]), /refused/);
    assert.deepEqual([array[0], control[0] & 1], [0, 0]);
  },

  // The next two would take hours, and meet the script's time limit, if their cost grew as it must not.
  "time is linear in the accesses"() {
    const array = shared(Int32Array, 1 << 24);
    atomically(() => {
      for (let i = 0; i < 200_000; i++) write(array, i, read(array, i) + 1);
      for (let i = 0; i < array.length; i += 1024) write(array, i, read(array, i) + 1);
    });
    assert.deepEqual([array[0], array[199_999], array[1 << 23]], [2, 1, 1]);
  },

  "a short range of a huge buffer costs what the range does"() {
    for (const buffer of [new SharedArrayBuffer(1 << 30), new ArrayBuffer(1 << 30)]) {
      const [bytes, data] = [new Uint8Array(buffer), new DataView(buffer)];
      for (let i = 0; i < 1000; i++) {
        rolledBack(() => {
          call(bytes, "fill", 1, -5);
          call(bytes, "copyWithin", 0, -2);
          assert.deepEqual([call(bytes, "at", 1), call(data, "getInt32", bytes.length - 5)], [1, 0x01010101]);
        });
      }
      assert.deepEqual([bytes[1], bytes.at(-1)], [0, 0]);
    }
  },

  "a range too long to log"() {
    const array = shared(Float64Array, 2 ** 21);
    rolledBack(() => [write(array, 0, 1), call(array, "fill", 2), write(array, 1, 3)]);
    assert.ok(array.every((value) => value === 0));
    assert.equal(
      serialCommitsOf(() => call(array, "fill", 4)),
      1,
    );
    assert.equal(array.at(-1), 4);
  },
});
