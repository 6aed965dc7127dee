// node trial.js <module> pause <shape>: prints the pauses of some collections, and the bytes of an object.
// node trial.js <module> make: prints the nanoseconds that each way takes to make an object.
import { pathToFileURL } from "node:url";
import { stats } from "ts-atomic";

const LIVE_OBJECTS = 1_000_000;
const COLLECTIONS = 7;
/** Enough for several collections, by V8 and of the heap, so that their cost is counted. */
const OBJECTS_MADE = 1_000_000;

const [module, what, shape] = process.argv.slice(2);
const { litter, shapes, ways } = await import(pathToFileURL(module));

/** The time of the short transaction in which the heap next shrinks, and what it leaves. */
function nextCollection() {
  for (;;) {
    const [before, start] = [stats().heapBytes, performance.now()];
    litter(100);
    const [ms, { heapBytes }] = [performance.now() - start, stats()];
    if (heapBytes < before) return { ms, heapBytes };
  }
}

function pauses() {
  const live = shapes[shape](LIVE_OBJECTS);
  // These two see off what built the shape, and warm the collector up.
  nextCollection();
  nextCollection();
  const collections = Array.from({ length: COLLECTIONS }, nextCollection);
  if (live.left === null) throw new Error("The shape is empty");
  return { ms: collections.map(({ ms }) => ms), bytes: collections.at(-1).heapBytes / LIVE_OBJECTS };
}

function nanoseconds(make) {
  const start = performance.now();
  for (let i = 0; i < OBJECTS_MADE; i++) make();
  return ((performance.now() - start) * 1e6) / OBJECTS_MADE;
}

const costs = () => Object.fromEntries(Object.entries(ways).map(([way, make]) => [way, nanoseconds(make)]));

console.log(JSON.stringify(what === "pause" ? pauses() : costs()));
