// The baseline: the work of workloads.ts on raw 32-bit words, under one lock that spins and then sleeps.
// Nothing is logged, checked or undone, and an uncontended operation makes two Atomics calls.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const ACCOUNTS = 1024;
const KEYS = 65536;

// Offsets in words. The lock has a cache line to itself.
const LOCK = 0;
const ROOT = 64;
const RECORDS = 128;
// An account and a node are both records of four words.
const RECORD_SIZE = 4;
const VALUE = 0;
const KEY = 1;
const LEFT = 2;
const RIGHT = 3;

const FREE = 0;
const HELD = 1;
const HELD_WITH_SLEEPERS = 2;
const SPINS = 40;

const buffer = getEnvironmentData("mutex memory") ?? new SharedArrayBuffer(4 * (RECORDS + KEYS * RECORD_SIZE));
setEnvironmentData("mutex memory", buffer);
const memory = new Int32Array(buffer);

const take = () => memory[LOCK] === FREE && Atomics.compareExchange(memory, LOCK, FREE, HELD) === FREE;

function lock() {
  if (!take()) contend();
}

function contend() {
  for (let left = SPINS; left > 0; left--) if (take()) return;
  while (Atomics.exchange(memory, LOCK, HELD_WITH_SLEEPERS) !== FREE) Atomics.wait(memory, LOCK, HELD_WITH_SLEEPERS);
}

function unlock() {
  if (Atomics.exchange(memory, LOCK, FREE) === HELD_WITH_SLEEPERS) Atomics.notify(memory, LOCK, 1);
}

const record = (index) => RECORDS + index * RECORD_SIZE;

function balanced(low, high) {
  if (low > high) return 0;
  const key = (low + high) >> 1;
  const node = record(key);
  memory[node + KEY] = key;
  memory[node + LEFT] = balanced(low, key - 1);
  memory[node + RIGHT] = balanced(key + 1, high);
  return node;
}

function find(key) {
  let node = memory[ROOT];
  for (let found; (found = memory[node + KEY]) !== key;) node = memory[node + (key < found ? LEFT : RIGHT)];
  return node;
}

function transfer(random) {
  const from = record(random >>> 22);
  const to = record((random >>> 12) & (ACCOUNTS - 1));
  lock();
  memory[from + VALUE] -= 1;
  memory[to + VALUE] += 1;
  unlock();
}

function visit(random) {
  lock();
  const node = find(random >>> 16);
  const value = memory[node + VALUE];
  if ((random & 0xffff) < 6554) memory[node + VALUE] = value + 1;
  unlock();
  return value;
}

function reserve(random) {
  lock();
  let best = 0;
  let lowest = 2 ** 30;
  for (let i = 0; i < 10; i++) {
    random = (Math.imul(random, 22695477) + 1) | 0;
    const node = find(random >>> 16);
    const value = memory[node + VALUE];
    if (value < lowest) {
      best = node;
      lowest = value;
    }
  }
  memory[best + VALUE] = lowest + 1;
  unlock();
}

function increment() {
  lock();
  memory[RECORDS + VALUE]++;
  unlock();
}

const plant = () => void (memory[ROOT] = balanced(0, KEYS - 1));
const firstValues = (length) => () => Array.from({ length }, (_, index) => memory[record(index) + VALUE]);

export const workloads = {
  bank: { create() {}, open: () => transfer, values: firstValues(ACCOUNTS) },
  tree: { create: plant, open: () => visit, values: firstValues(KEYS) },
  reserve: { create: plant, open: () => reserve, values: firstValues(KEYS) },
  counter: { create() {}, open: () => increment, values: firstValues(1) },
};
