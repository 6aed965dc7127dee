// node trial.js <module> <operation> <size>...: prints the nanoseconds that it takes at each size, committed and bare.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";

const WARM_UP_MS = 50;
const MEASURED_MS = 100;
/** Steps between two looks at the clock, and so how far the size strays. */
const BATCH = 100;

const [module, name, ...sizes] = process.argv.slice(2);
const { operations, committed } = await import(pathToFileURL(module));
const { make, change, settle, shows } = operations[name];

function measure(size) {
  const collection = make(size);
  let steps = 0;

  function nanoseconds(step, ms, leastSteps = 0) {
    const before = steps;
    let spent = 0;
    for (; spent < ms || steps - before < leastSteps; steps += BATCH) {
      const start = performance.now();
      for (let i = 0; i < BATCH; i++) step(change, collection, steps + i, size);
      spent += performance.now() - start;
      for (let i = 0; settle && i < BATCH; i++) settle(collection, steps + i, size);
    }
    assert(shows(collection, steps, size));
    return (spent / (steps - before)) * 1e6;
  }

  // V8 rebuilds a table once in about as many additions as it has entries. A shorter span would not average that out.
  const warm = (step) => (nanoseconds(step, WARM_UP_MS), nanoseconds(step, MEASURED_MS, size));
  return {
    committed: warm(committed),
    bare: warm((change, collection, first, size) => change(collection, first, size)),
  };
}

console.log(JSON.stringify(sizes.map(Number).map(measure)));
