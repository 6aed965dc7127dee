// Random programs run twice: in transactions on shared buffers, and as plain JavaScript on copies of them.
import assert from "node:assert/strict";
import { engine, randomSource, runCases } from "./cases.js";
import { atomically, builtIn, call, read, rolledBack, stats, write } from "./internals.js";

const TYPES = "Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64 BigUint64"
  .split(" ")
  .filter((type) => `${type}Array` in globalThis);
const ACCESSORS = Object.getOwnPropertyNames(DataView.prototype).filter((key) => /^[gs]et/.test(key));
const METHODS = Reflect.ownKeys(Object.getPrototypeOf(Int8Array.prototype)).filter(
  (key) => typeof new Int8Array()[key] === "function" && key !== "constructor" && key !== "toLocaleString",
);
const NUMBERS = [0, -0, 1, -1, 2.5, 127, 300, -70000, 2 ** 32 + 5, 1e300, NaN, -Infinity, "7", null, undefined];
const BIGINTS = [0n, 1n, -1n, 2n ** 63n, 0x0102030405060708n, "9"];
const INDICES = [0, 0, 1, 1, 2, 3, 4, 5, 7, 11, 30, -0, -1, -3, 1.5, NaN, Infinity, "2", "-0"];

/** The same views twice. Some buffers end in the middle of a word, and the longer ones overflow the fast path. */
function makeViews(random) {
  const size = [43, 43, 64, 2502][random(4)];
  const buffers = [
    new SharedArrayBuffer(size),
    new SharedArrayBuffer(size),
    new SharedArrayBuffer(48, { maxByteLength: 96 }),
    new ArrayBuffer(size),
  ];
  const copies = buffers.map((buffer) => {
    const bytes = new Uint8Array(buffer);
    // Zeros make different buffers look alike, and 0xff makes NaNs with payloads.
    if (random(3)) bytes.forEach((_, i) => (bytes[i] = random(3) ? random(256) : 0xff));
    return bytes.slice().buffer;
  });
  if (random(3) === 0) [buffers[4], copies[4]] = [structuredClone(buffers[0]), copies[0]];

  const [real, plain] = [[], []];
  for (let i = 0; i < 10; i++) {
    const which = i % buffers.length;
    const View = random(5) ? globalThis[`${TYPES[random(TYPES.length)]}Array`] : DataView;
    const step = View.BYTES_PER_ELEMENT ?? 1;
    const offset = random(4) * step;
    const length = Math.floor((buffers[which].byteLength - offset) / step);
    real.push(new View(buffers[which], offset, length));
    plain.push(new View(copies[which], offset, length));
  }
  return { buffers, copies, real, plain };
}

/** A step takes a way to access memory, and the views to use it on. */
function makeStep(random, views) {
  const pick = (list) => list[random(list.length)];
  const valueFor = (name) => pick(name.includes("Big") === (random(20) !== 0) ? BIGINTS : NUMBERS);
  const [at, other] = [random(views.length), random(views.length)];
  if (views[at] instanceof DataView) {
    const key = pick(ACCESSORS);
    const offset = random(8) ? random(46) : pick(INDICES);
    const args = key.startsWith("set") ? [offset, valueFor(key), !random(2)] : [offset, !random(2)];
    return (way, views) => way.call(views[at], key, ...args);
  }
  const value = valueFor(views[at].constructor.name);
  const index = random(8) ? pick(INDICES) : views[at].length - 1;
  if (random(3) === 0) return (way, views) => way.write(views[at], index, value);
  if (random(3) === 0) return (way, views) => way.read(views[at], index);

  const key = random(3) ? pick(METHODS) : pick(["fill", "set", "copyWithin", "sort", "reverse"]);
  const range = [pick(INDICES), pick(INDICES), pick(INDICES)].slice(random(4));
  const variant = random(3);
  return (way, views) => {
    const view = views[at];
    // It writes ahead of the walk, which must then see that.
    const callback = (element, i, array) => {
      if (i === 1) way.write(array, 2, value);
      return key === "map" ? element : element > 3;
    };
    const method = (...args) => way.call(view, key, ...args);
    if (key === "fill") return method(value, ...range);
    if (key === "with") return method(index, value);
    if (key === "set") {
      const fromList = variant === 0 || views[other] instanceof DataView;
      return method(fromList ? [value, value] : views[other].subarray(0, variant === 1 ? 3 : undefined), range[0]);
    }
    if (key === "sort" || key === "toSorted") return variant ? method() : method((a, b) => (a < b) - (a > b));
    if (typeof key === "symbol") return method();
    if (/ndexOf|includes/.test(key)) return method(variant ? way.read(view, 2) : value, ...range);
    if (/^reduce/.test(key)) return method((sum, element, i) => `${sum}`.slice(-40) + element + i, ...range);
    return /^(every|some|find|filter|forEach|map)/.test(key) ? method(callback) : method(...range);
  };
}

function makeScope(random, views, depth) {
  const steps = Array.from({ length: 1 + random(8) }, () =>
    depth < 3 && random(5) === 0 ? makeScope(random, views, depth + 1) : makeStep(random, views),
  );
  return { steps, throws: random(3) === 0 };
}

function outcomeOf(step, way, views) {
  try {
    const result = step(way, views);
    if (typeof result !== "object") return result;
    const contents = ArrayBuffer.isView(result) ? way.call(result, "values") : result;
    return [views.indexOf(result), Object.prototype.toString.call(result), ...contents];
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    return error.name;
  }
}

/** Returns what each step gave, in the attempt that counted. */
function runScope({ steps, throws }, way, views) {
  let trace;
  way.scope(throws, () => {
    trace = steps.map((step) => (step.steps ? runScope(step, way, views) : outcomeOf(step, way, views)));
  });
  return trace;
}

const transactional = { read, write, call, scope: (throws, body) => (throws ? rolledBack(body) : atomically(body)) };

const plainOn = (buffers) => ({
  read: (view, key) => view[key],
  write: (view, key, value) => ((view[key] = value), true),
  call: (view, key, ...args) => builtIn(view, key).apply(view, args),
  scope(throws, body) {
    const saved = buffers.map((buffer) => new Uint8Array(buffer).slice());
    body();
    if (throws) buffers.forEach((buffer, i) => new Uint8Array(buffer).set(saved[i]));
  },
});

const hex = (buffers) => buffers.map((buffer) => Buffer.from(buffer).toString("hex"));

await runCases({
  "random programs"() {
    for (let seed = 1; seed <= Number(process.argv[2] ?? 150); seed++) {
      const random = randomSource(seed);
      const { buffers, copies, real, plain } = makeViews(random);
      for (let round = 0; round < 8; round++) {
        const scope = makeScope(random, real, 0);
        const where = `seed ${seed}, round ${round}`;
        const [actual, expected] = [runScope(scope, transactional, real), runScope(scope, plainOn(copies), plain)];
        assert.deepEqual({ where, trace: actual }, { where, trace: expected });
        assert.deepEqual({ where, bytes: hex(buffers) }, { where, bytes: hex(copies) });
      }
    }
  },

  "the programs took every path that the engine has"() {
    const { htm, stm, serial } = stats().commits;
    assert.deepEqual([htm > 0, stm > 0], [engine.startsWith("htm"), engine !== "lock"]);
    if (!engine.startsWith("htm")) assert.ok(serial > 0);
  },
});
