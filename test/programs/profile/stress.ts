// Threads that run freely. Each block has a field of its own, so only one rival can be true.
import { isMainThread } from "node:worker_threads";
import { shared, spawn, stats } from "ts-atomic";

@shared
class Pair {
  left = 0;
  right = 0;
}

function left(pair: Pair): void {
  atomic {
    let sum = pair.left;
    for (let i = 0; i < 50; i++) sum += i & 1;
    pair.left = sum;
  }
}

function right(pair: Pair): void {
  atomic {
    let sum = pair.right;
    for (let i = 0; i < 50; i++) sum += i & 1;
    pair.right = sum;
  }
}

/** Goes on until the threads have met often enough. */
export function work(pair: Pair): void {
  while (stats().aborts.conflict < 20) {
    for (let i = 0; i < 200; i++) [left, right][i & 1](pair);
  }
}

if (isMainThread) {
  const pair = new Pair();
  await Promise.all([1, 2, 3].map(() => spawn(work, pair)));
  console.log(JSON.stringify(stats()));
}
