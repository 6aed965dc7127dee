// The functions that the scenarios run as threads.
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import {
  atomic,
  atomically,
  onAbort,
  pure,
  retry,
  root,
  shared,
  SharedArray,
  SharedQueue,
  SharedSet,
  spawn,
} from "ts-atomic";

@shared
export class Cell {
  constructor(public value = 0) {}
}

export function append(log: SharedArray<string>, letter: string, times: number): void {
  for (let i = 0; i < times; i++) log.push(letter);
}

export function bumpLoosely(cell: Cell): void {
  cell.value += 1;
}

export function bump(cell: Cell): number {
  atomic {
    return ++cell.value;
  }
}

export function insist(cell: Cell): void {
  if (cell.value !== 0) throw new RangeError("someone came first");
}

export function acquire(lock: Cell): void {
  atomic {
    if (lock.value !== 0) retry();
    lock.value = 1;
  }
}

export function lockBoth(first: Cell, second: Cell): void {
  acquire(first);
  acquire(second);
  atomic {
    first.value = second.value = 0;
  }
}

export function produce(queue: SharedQueue<number>, count: number): void {
  for (let i = 0; i < count; i++) queue.put(i);
}

export const consume = (queue: SharedQueue<number>, count: number): number[] =>
  Array.from({ length: count }, () => queue.take());

export function takeWithin(queue: SharedQueue<number>, timeoutMs: number): number | string {
  const start = performance.now();
  try {
    return atomically(() => queue.take(), { timeoutMs });
  } catch {
    return `gave up after ${performance.now() - start}`;
  }
}

export function awaitCountingAborts(cell: Cell, aborts: Cell): void {
  atomic {
    onAbort(() => void aborts.value++);
    if (cell.value === 0) retry();
  }
}

export const awaitKey = (set: SharedSet<string>, key: string): boolean => atomically(() => set.has(key) || retry());

export function addKeys(set: SharedSet<string>, keys: string): void {
  for (const key of keys) set.add(key);
}

export function poll(cell: Cell): void {
  while (cell.value === 0);
}

export async function pollOwnTimer(cell: Cell): Promise<void> {
  let isDue = false;
  setTimeout(() => (isDue = true), 500);
  while (cell.value >= 0 && !isDue) await setImmediate();
}

export function spinInBlock(cell: Cell): void {
  atomic {
    for (cell.value = -1; cell.value < 0;);
  }
}

export function litter(cell: Cell): void {
  atomic {
    new SharedArray<string>().push("x".repeat(2 ** 20));
    cell.value++;
  }
}

export function addLoosely(view: Int32Array): void {
  Atomics.store(view, 0, Atomics.load(view, 0) + 1);
}

export function addInBlock(view: Int32Array): void {
  atomic {
    view[0]++;
  }
}

export function addUnderMutex(lock: Int32Array, view: Int32Array): void {
  while (Atomics.compareExchange(lock, 0, 0, 1) !== 0) Atomics.wait(lock, 0, 1);
  addLoosely(view);
  Atomics.store(lock, 0, 0);
  Atomics.notify(lock, 0, 1);
}

export const waitAt = (view: Int32Array): string => Atomics.wait(view, 0, 0);
export const notifyAt = (view: Int32Array): number => Atomics.notify(view, 0);

const pause = pure((ms: number) => sleep(ms));

export async function bumpSlowly(cell: Cell): Promise<void> {
  atomic {
    const before = cell.value;
    await pause(60_000);
    cell.value = before + 1;
  }
}

export async function bumpSlowlyAndLoosely(cell: Cell): Promise<void> {
  const before = cell.value;
  await new Promise((resolve) => setTimeout(resolve, 60_000));
  cell.value = before + 1;
}

export async function awaitValue(cell: Cell, timeoutMs?: number): Promise<number | string> {
  const read = async (): Promise<number> => (await undefined, cell.value || retry());
  return atomically(read, { timeoutMs }).catch((error: { code: string }) => error.code);
}

export const wrapped = atomic((cell: Cell) => ++cell.value, { timeoutMs: 5 });
const hidden = (cell: Cell): number => bump(cell);
export { hidden as renamed };
export default (cell: Cell): number => bump(cell);

export const bumpRoot = (): number => bump(root("cell", () => new Cell()));
export const bumpPlain = (plain: { value: number }): number => atomically(() => ++plain.value);
export const makeCell = (cell: Cell): Cell => new Cell(bump(cell));
export const spawnAnother = (cell: Cell): Promise<number> => spawn(bump, cell);
export const exit = (): never => process.exit(3);

export async function everyKindOfWait(queue: SharedQueue<number>, [a, b, c, aborts]: Cell[]): Promise<number[]> {
  const taken = consume(queue, 2);
  awaitCountingAborts(a, aborts);
  poll(b);
  await awaitValue(c);
  return taken;
}

export function endEveryWait(queue: SharedQueue<number>, [a, b, c]: Cell[]): void {
  produce(queue, 2);
  for (const cell of [a, b, c]) bump(cell);
}
