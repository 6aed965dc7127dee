// node trial.js <module> <contender> <number|string> <size>: fills a map, reads it back in another order, and prints
// the nanoseconds that each took a key.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const CHUNK = 100;
/** A contender that cannot fill its map in this time is judged by the part that it has filled. */
const PATIENCE_MS = 3000;
const WARM_UP_MS = 30;

const require = createRequire(import.meta.url);
const [module, name, kind, sizeText] = process.argv.slice(2);
const { alone, inTransactions, newSharedMap } = await import(pathToFileURL(module));

/** It has no Map, so an object's properties stand for the entries. */
function objectBuffer(size) {
  const codecs = { textEncoder: new TextEncoder(), textDecoder: new TextDecoder() };
  const { createObjectBuffer } = require("@bnaya/objectbuffer");
  const object = createObjectBuffer(codecs, size * 256, {}, { useSharedArrayBuffer: true });
  return { set: (key, value) => (object[key] = value), get: (key) => object[key] };
}

/** It takes only strings. It cannot grow either, so it is given twice the room that it needs. */
function sharedmap(size) {
  const map = new (require("sharedmap"))(size * 2, 16, 8);
  return { set: (key, value) => map.set(String(key), value), get: (key) => map.get(String(key)) };
}

const contenders = {
  Map: [alone, () => new Map()],
  SharedMap: [alone, newSharedMap],
  "SharedMap, 10 a transaction": [inTransactions, newSharedMap],
  sharedmap: [alone, sharedmap],
  "@bnaya/objectbuffer": [alone, objectBuffer],
};
const [loops, make] = contenders[name];

function measure(size, patience) {
  // Distinct, since the factor is odd, and in no order.
  const numbers = Array.from({ length: size }, (_, i) => Math.imul(i + 1, 0x2545f491) & 0x3fffffff);
  const keys = kind === "number" ? numbers : numbers.map((number) => ["key", number].join("-"));
  const map = make(size);
  let start = performance.now();
  let filled = 0;
  for (; filled < size && performance.now() - start < patience; filled += CHUNK) {
    loops.set(map, keys, filled, filled + CHUNK);
  }
  const set = ((performance.now() - start) * 1e6) / filled;

  // 7919 is a prime that divides no size, so this is a permutation.
  const shuffled = Array.from({ length: filled }, (_, i) => keys[(i * 7919) % filled]);
  let sum = 0;
  start = performance.now();
  for (let from = 0; from < filled; from += CHUNK) sum += loops.get(map, shuffled, from, from + CHUNK);
  const get = ((performance.now() - start) * 1e6) / filled;
  if (sum !== (filled * (filled - 1)) / 2) throw new Error(`${name} gave back other values than it was given`);
  return { set, get, filled };
}

for (let round = 0; round < 3; round++) measure(100 * CHUNK, WARM_UP_MS);
console.log(JSON.stringify(measure(Number(sizeText), PATIENCE_MS)));
