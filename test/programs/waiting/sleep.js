// Tells a test when other threads sleep in `retry`, and can hold them back as they wake.
// Plain JavaScript, so that it does not depend on the compiler under test.
import { getEnvironmentData, setEnvironmentData, threadId } from "node:worker_threads";
import { mark } from "ts-atomic/abi";

const [SLEEPS, HELD, RUNS, BEDS] = [0, 1, 2, 3];
const MOST_THREADS = 64;
const PATIENCE_MS = 30_000;
const CLOCK = 0;

const heap = new Int32Array(getEnvironmentData("ts-atomic").buffer);
const board = getEnvironmentData("sleep") ?? new Int32Array(new SharedArrayBuffer(4 * (BEDS + 2 * MOST_THREADS)));
setEnvironmentData("sleep", board);

/** For each thread, the word of the heap that it sleeps on and the value that keeps it asleep. */
const bedOf = (thread) => BEDS + 2 * thread;
const { wait } = Atomics;
let isHolding = false;

function release() {
  isHolding = false;
  Atomics.store(board, HELD, 0);
  Atomics.notify(board, HELD);
}

Atomics.wait = (array, index, value, ms) => {
  if (array.buffer !== heap.buffer) return wait(array, index, value, ms);
  if (isHolding) release();
  // Threads that want the lock wait on the clock.
  if (index === CLOCK) return wait(array, index, value, ms);
  Atomics.store(board, bedOf(threadId) + 1, value);
  Atomics.store(board, bedOf(threadId), index);
  Atomics.add(board, SLEEPS, 1);
  Atomics.notify(board, SLEEPS);
  const outcome = wait(array, index, value, ms);
  Atomics.store(board, bedOf(threadId), 0);
  wait(board, HELD, 1);
  return outcome;
};

export function sleepers() {
  let count = 0;
  for (let thread = 0; thread < MOST_THREADS; thread++) {
    const index = Atomics.load(board, bedOf(thread));
    if (index !== 0 && Atomics.load(heap, index) === board[bedOf(thread) + 1]) count++;
  }
  return count;
}

export const sleeps = () => Atomics.load(board, SLEEPS);

export function untilAsleep(count = 1) {
  for (let seen = sleeps(); sleepers() < count; seen = sleeps()) {
    if (wait(board, SLEEPS, seen, PATIENCE_MS) === "timed-out") throw new Error("A thread never went to sleep");
  }
}

export function aheadOfSleepers(body) {
  isHolding = true;
  Atomics.store(board, HELD, 1);
  try {
    return body();
  } finally {
    release();
  }
}

export const tally = { run: mark(() => void Atomics.add(board, RUNS, 1)) };
export const runs = () => Atomics.load(board, RUNS);
