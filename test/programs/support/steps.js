// Stops a thread inside the runtime. Every step of a protocol that another thread can notice begins or ends with a call
// of `Atomics` on the heap, so the points just before and just after those calls are where schedules differ.
import { getEnvironmentData } from "node:worker_threads";

const heap = new Int32Array(getEnvironmentData("ts-atomic").buffer);
const CLOCK = 0;

export function atStep(step, interrupt, body) {
  const { load, store, compareExchange, wait } = Atomics;
  let steps = 0;
  const pass = () => {
    if (steps++ !== step) return;
    Object.assign(Atomics, { load, store, compareExchange, wait });
    interrupt();
  };
  const stepped =
    (operation) =>
    (array, index, ...rest) => {
      // Other loads are mostly those of spinning.
      const counts = array.buffer === heap.buffer && (operation !== load || index === CLOCK);
      if (counts) pass();
      const result = operation(array, index, ...rest);
      if (counts) pass();
      return result;
    };
  Object.assign(Atomics, {
    load: stepped(load),
    store: stepped(store),
    compareExchange: stepped(compareExchange),
    // The other thread is stopped, so sleeping would gain nothing.
    wait: (array, ...rest) => (array.buffer === heap.buffer ? pass() : wait(array, ...rest)),
  });
  try {
    body();
  } finally {
    Object.assign(Atomics, { load, store, compareExchange, wait });
  }
  return steps > step;
}

export function wrapClockAfter(commits) {
  Atomics.store(heap, CLOCK, 2 ** 31 - 2 * commits);
}
