// node trial.js <module> <store> <read|increment> <accesses>...: prints the nanoseconds an access, for each size.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { rateOf } from "../timing.js";

/** For each size, since V8 compiles again when a log first has to grow. */
const WARM_UP_MS = 200;
const MEASURED_MS = 100;

const [module, store, sweep, ...sizes] = process.argv.slice(2);
const { stores } = await import(pathToFileURL(module));

function nanosecondsAnAccess(accesses) {
  // An increment is two accesses.
  const [length, step] = sweep === "read" ? [accesses, 0] : [accesses / 2, 1];
  const sweeps = stores[store](length);
  let value = 1;
  function transact() {
    assert.equal(sweeps[sweep](), value * length);
    value += step;
  }
  rateOf(transact, WARM_UP_MS);
  return 1e9 / rateOf(transact, MEASURED_MS) / accesses;
}

console.log(JSON.stringify(Object.fromEntries(sizes.map((size) => [size, nanosecondsAnAccess(Number(size))]))));
