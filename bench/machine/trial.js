// node trial.js: prints the nanoseconds in which one thread sees another's store, as the two spin on one word.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { isMainThread, Worker, workerData } from "node:worker_threads";

// Threads that share a core exchange once in each time slice.
const EXCHANGES = availableParallelism() > 1 ? 200_000 : 20;

function exchange(word, parity) {
  for (let turn = parity; turn < 2 * EXCHANGES; turn += 2) {
    while (Atomics.load(word, 0) !== turn);
    Atomics.store(word, 0, (turn + 1) % (2 * EXCHANGES));
  }
}

if (isMainThread) {
  const word = new Int32Array(new SharedArrayBuffer(4));
  await once(new Worker(new URL(import.meta.url), { workerData: word }), "online");
  exchange(word, 0);
  const start = performance.now();
  exchange(word, 0);
  console.log(((performance.now() - start) * 1e6) / (2 * EXCHANGES));
} else {
  exchange(workerData, 1);
  exchange(workerData, 1);
}
