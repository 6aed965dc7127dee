// Prints the 90th percentiles of what NOrec has in its logs at each commit.
import { register } from "node:module";
import { runObserved } from "./observed.js";

const LINE_BYTES = 32;

register("./unbundle.js", import.meta.url);
const runtime = (path) => import(`../../build/runtime/${path}.js`);
const { INTERNAL_SITE, tx } = await runtime("descriptor");
const { bufferReads, bufferWrites } = await runtime("engines/buffer-logs");
const { norec } = await runtime("engines/norec");
const { reads, writes } = await runtime("engines/redo");

function linesIn(cells, bufferWords) {
  const lines = new Set();
  for (let i = 0; i < cells.length; i++) lines.add(Math.floor((cells.places[i] * 8) / LINE_BYTES));
  for (let i = 0; i < bufferWords.length; i++) {
    lines.add(`${bufferWords.slots[i]} ${Math.floor(bufferWords.places[i] / LINE_BYTES)}`);
  }
  return lines.size;
}

const sizes = { readLines: [], writeLines: [], reads: [], writes: [] };
const { commit } = norec;

function measuredCommit() {
  if (tx.site === INTERNAL_SITE) return commit();
  sizes.readLines.push(linesIn(reads, bufferReads));
  sizes.writeLines.push(linesIn(writes, bufferWrites));
  sizes.reads.push(reads.length + bufferReads.length);
  sizes.writes.push(writes.length + bufferWrites.length);
  return commit();
}

await runObserved({ onStart: () => (norec.commit = measuredCommit), onEnd: () => (norec.commit = commit) });

const ninetieth = (values) => values.sort((a, b) => a - b)[Math.ceil(values.length * 0.9) - 1];
console.log(JSON.stringify(Object.fromEntries(Object.entries(sizes).map(([name, all]) => [name, ninetieth(all)]))));
