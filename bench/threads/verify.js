// Replays the threads' operations on a plain array. One lost update fails the benchmark.
import assert from "node:assert/strict";
import { Operations } from "../operations.js";

const models = {
  bank(values, random) {
    values[random >>> 22]--;
    values[(random >>> 12) & 1023]++;
  },
  tree(values, random) {
    if ((random & 0xffff) < 6554) values[random >>> 16]++;
  },
  reserve(values, random) {
    const keys = Array.from({ length: 10 }, () => (random = (Math.imul(random, 22695477) + 1) | 0) >>> 16);
    values[keys.reduce((best, key) => (values[key] < values[best] ? key : best))]++;
  },
  counter(values) {
    values[0]++;
  },
};

const sum = (values) => values.reduce((a, b) => a + b);

/** `streams` has the seed and the count of each thread's operations. */
export function verify(workload, values, streams) {
  const expected = values.map(() => 0);
  for (const { seed, count } of streams)
    new Operations((random) => models[workload](expected, random), seed).run(count);
  // Which key a reservation takes depends on how the threads interleaved.
  if (workload === "reserve" && streams.length > 1) assert.equal(sum(values), sum(expected));
  else assert.deepEqual(values, expected);
}
