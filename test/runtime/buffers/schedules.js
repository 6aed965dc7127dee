// Each case stops a transaction at a chosen point while a worker acts.
import assert from "node:assert/strict";
import { getEnvironmentData, Worker } from "node:worker_threads";
import { pack, pure, stats } from "ts-atomic";
import * as $ from "ts-atomic/abi";
import { engine, runCases } from "./cases.js";
import { actions, atomically, Cell, get, set } from "./peer.js";

const shared = (Type, length = 1) => new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
const clock = new Int32Array(getEnvironmentData("ts-atomic").buffer, 0, 1);
const worker = new Worker(new URL("./peer.js", import.meta.url));
/** Under `lock`, the worker's transaction can only come second. */
const overlaps = engine !== "lock";

/** Starts an action in the worker, and returns a function that waits for its end. */
function start(action, args) {
  const done = shared(Int32Array);
  worker.postMessage({ action, args, done });
  return () => assert.notEqual(Atomics.wait(done, 0, 0, 30_000), "timed-out");
}

/** Runs `scenario`, which passes a transaction a function whose first call has the worker act. */
function interrupted([action, ...args], scenario) {
  const packed = pack(args);
  let finish;
  scenario(
    pure(() => {
      if (finish !== undefined) return;
      finish = start(action, packed);
      if (overlaps) finish();
    }),
  );
  finish();
}

const race = (action, body) => interrupted(action, (meanwhile) => atomically(() => body(meanwhile)));

const places = { buffer: () => shared(Float64Array), heap: () => new Cell() };
const cases = {};

for (const [first, makeFirst] of Object.entries(places)) {
  cases[`no lost update: ${first}`] = () => {
    const x = makeFirst();
    race(["add", 10, x], (meanwhile) => {
      const before = get(x);
      meanwhile();
      set(x, before + 1);
    });
    assert.equal(get(x), 11);
  };

  cases[`privatisation by a flag: ${first}`] = () => {
    const [taken, data] = [makeFirst(), shared(Int32Array)];
    race(["privatise", taken, data], (meanwhile) => {
      if (get(taken) === 0) set(data, 1);
      meanwhile();
    });
    assert.equal(data[0], 100);
  };

  cases[`no exception from a stale read: ${first}`] = () => {
    const x = makeFirst();
    const attempt = () =>
      race(["add", 1, x], (meanwhile) => {
        const before = get(x);
        meanwhile();
        if (before === 0 && overlaps) throw new Error("stale");
      });
    assert.doesNotThrow(attempt);
  };

  for (const [second, makeSecond] of Object.entries(places)) {
    cases[`no write skew: ${first}, ${second}`] = () => {
      const [own, other] = [makeFirst(), makeSecond()];
      race(["claim", other, own], (meanwhile) => {
        const free = get(other) === 0;
        meanwhile();
        if (free) set(own, 1);
      });
      assert.equal(get(own) + get(other), 1);
    };

    cases[`no torn snapshot, even in an attempt that restarts: ${first}, ${second}`] = () => {
      const [x, y] = [makeFirst(), makeSecond()];
      const differences = [];
      race(["add", 1, x, y], (meanwhile) => {
        const before = get(x);
        meanwhile();
        differences.push(get(y) - before);
      });
      assert.deepEqual(differences, [0]);
    };
  }
}

await runCases({
  ...cases,

  "the reads of a scope that was rolled back still count"() {
    const [x, y] = [shared(Int32Array), shared(Int32Array, 2)];
    race(["claim", x, y], (meanwhile) => {
      try {
        atomically(() => assert.ok(get(x) !== 0));
      } catch {
        $.rethrowRestart();
        meanwhile();
        set(y, 1);
      }
    });
    assert.equal(x[0] + y[0], 1);
  },

  "a write is not seen before its commit"() {
    const [x, seen] = [shared(Int32Array), shared(Int32Array)];
    race(["copy", x, seen], (meanwhile) => [set(x, 1), meanwhile(), set(x, 2)]);
    assert.equal(seen[0], overlaps ? 0 : 2);
  },

  "a commit and a rollback leave the other bytes of a word alone"() {
    // A value that is not a number takes another route.
    for (const [fails, value] of [
      [false, 1],
      [true, 1],
      [false, "1"],
      [true, "1"],
    ]) {
      const bytes = shared(Uint8Array, 4);
      const neighbours = [0, 2, 3].map((index) => bytes.subarray(index));
      const body = () => {
        set(bytes.subarray(1), value);
        // Not through `pure`, which would leave the fast path. The worker takes no lock, so this is safe to wait for.
        start("writeRaw", pack([9, ...neighbours]))();
        assert.ok(!fails);
      };
      if (fails) assert.throws(() => atomically(body));
      else atomically(body);
      assert.deepEqual([...bytes], [9, fails ? 0 : 1, 9, 9]);
    }
  },

  "long transactions on alternate bytes overlap, though each writes first"() {
    const arrays = [shared(Uint8Array, 10_000), shared(Uint8Array, 10_000)];
    const before = stats();
    interrupted(["sweep", arrays, 1], (meanwhile) => actions.sweep(arrays, 0, meanwhile));
    assert.ok(arrays.every((array) => array.every((byte) => byte === 2)));
    assert.equal(stats().commits.stm - before.commits.stm, overlaps ? 2 : 0);
    assert.equal(stats().aborts.conflict, before.aborts.conflict);
  },

  "versions that the clock has left far behind do not slow reading down"() {
    const cells = Array.from({ length: 4000 }, () => new Cell());
    const sum = () => {
      let total = 0;
      for (let round = 0; round < 150; round++) for (const cell of cells) total += cell.value + 1;
      return total;
    };
    // Were each read to validate all those before it, this would meet the script's time limit.
    Atomics.store(clock, 0, 3 * 2 ** 29);
    assert.equal(atomically(sum), 600_000);
  },

  "a bank keeps its total on two threads, while the clock wraps"() {
    Atomics.store(clock, 0, 2 ** 31 - 20_000);
    const floats = shared(Float64Array, 3);
    const accounts = [floats, floats.subarray(1), floats.subarray(2), shared(Int32Array), new Cell(), new Cell()];
    const [tally, progress] = [shared(Int32Array, 3), shared(Int32Array, 4)];
    const finish = start("bank", pack([2, accounts, tally, progress]));
    actions.bank(1, accounts, tally, progress);
    finish();
    const total = accounts.reduce((sum, place) => sum + get(place), 0);
    assert.deepEqual({ total, badAudits: progress[3] }, { total: 0, badAudits: 0 });
    assert.deepEqual(tally.subarray(1), progress.subarray(1, 3));
    assert.ok(clock[0] >= 0 && clock[0] < 2 ** 30);
  },
});

await worker.terminate();
