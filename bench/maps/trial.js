// node trial.js <module> <contender> <number|string> <size>: fills a map, reads it back in another order, and prints
// the nanoseconds that each took a key.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const CHUNK = 1000;
/** A contender that cannot fill its map in this time is judged by the part that it has filled. */
const PATIENCE_MS = 8000;

const require = createRequire(import.meta.url);
const [module, name, kind, sizeText] = process.argv.slice(2);
const { alone, inTransactions, newSharedMap } = await import(pathToFileURL(module));

function objectBuffer(size) {
  const codecs = { textEncoder: new TextEncoder(), textDecoder: new TextDecoder() };
  const { createObjectBuffer } = require("@bnaya/objectbuffer");
  return createObjectBuffer(codecs, size * 256, { map: new Map() }, { useSharedArrayBuffer: true }).map;
}

const contenders = {
  Map: [alone, () => new Map()],
  SharedMap: [alone, newSharedMap],
  "SharedMap, 10 a transaction": [inTransactions, newSharedMap],
  // It cannot grow, so it is given twice the room that it needs.
  sharedmap: [alone, (size) => new (require("sharedmap"))(size * 2, 16, 8)],
  "@bnaya/objectbuffer": [alone, objectBuffer],
};
const [loops, make] = contenders[name];

function measure(size) {
  // Distinct, since the factor is odd, and in no order.
  const numbers = Array.from({ length: size }, (_, i) => Math.imul(i + 1, 0x2545f491) & 0x3fffffff);
  const keys = kind === "number" ? numbers : numbers.map((number) => ["key", number].join("-"));
  const map = make(size);
  let start = performance.now();
  let filled = 0;
  for (; filled < size && performance.now() - start < PATIENCE_MS; filled += CHUNK) {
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

for (let round = 0; round < 3; round++) measure(10 * CHUNK);
console.log(JSON.stringify(measure(Number(sizeText))));
