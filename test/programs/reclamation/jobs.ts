// What the other threads do in bystanders.ts and workers.ts.
import { once } from "node:events";
import { type MessagePort, Worker } from "node:worker_threads";
import { dispose, pack, type Packed, retry, root, unpack } from "ts-atomic";
import { expectList, fill, HEAP_BYTES, Holder, Item, scribble } from "./items.js";

export const enum Step {
  Start,
  Ready,
  Go,
}

export const newSignal = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

export function announce(signal: Int32Array, step: Step): void {
  Atomics.store(signal, 0, step);
  Atomics.notify(signal, 0);
}

export function sleepWhile(signal: Int32Array, step: Step): void {
  if (Atomics.wait(signal, 0, step, 20_000) === "timed-out") throw new Error("The other thread gave no signal");
}

/** Starts a plain Worker on one of this module's functions. Its first message is the result. */
export function start(name: string, ...args: unknown[]): Worker {
  return new Worker(new URL("plain-worker.js", import.meta.url), { workerData: { name, args: pack(args) } });
}

export const resultOf = async (worker: Worker): Promise<unknown> => unpack((await once(worker, "message"))[0]);

const hog = (): Item => new Item(0, HEAP_BYTES * 0.6);
const retained: object[] = [];

export function sleep(signal: Int32Array): void {
  const kept = fill(new Holder(), 1, 50);
  retained.push(hog());
  dispose(retained[0]);
  announce(signal, Step.Ready);
  sleepWhile(signal, Step.Ready);
  expectList(kept, 1, 50);
}

export async function idle(signal: Int32Array, port: MessagePort): Promise<void> {
  const kept = fill(new Holder(), 1, 50);
  hog();
  announce(signal, Step.Ready);
  await once(port, "message");
  expectList(kept, 1, 50);
}

/** Runs transactions that neither allocate nor conflict. */
export function spin(signal: Int32Array): void {
  const kept = fill(new Holder(), 1, 50);
  hog();
  announce(signal, Step.Ready);
  while (Atomics.load(signal, 0) === Step.Ready) expectList(kept, 1, 50);
}

export function wait(signal: Int32Array, gate: Holder): void {
  const kept = fill(new Holder(), 1, 50);
  hog();
  announce(signal, Step.Ready);
  atomic {
    if (gate.value === undefined) retry();
  }
  expectList(kept, 1, 50);
}

export function end(signal: Int32Array): void {
  retained.push(hog());
  process.on("exit", () => announce(signal, Step.Ready));
}

export function useAtExit(signal: Int32Array, report: Holder): void {
  const kept = fill(new Holder(), 1, 50);
  process.on("exit", () => {
    announce(signal, Step.Ready);
    sleepWhile(signal, Step.Ready);
    expectList(kept, 1, 50);
    report.value = "whole";
  });
}

export function hold(signal: Int32Array): void {
  retained.push(hog());
  announce(signal, Step.Ready);
  sleepWhile(signal, Step.Ready);
}

export const counter = (): Item => root("counter", () => new Item(0));

/** Counts itself in the root and in the item, has `depth` more workers do so, and returns a list from the last. */
export async function descend(item: Item, depth: number): Promise<unknown> {
  atomic {
    counter().twice++;
    item.twice++;
  }
  scribble();
  return depth === 0 ? { list: fill(new Holder(), 7, 20), item } : resultOf(start("descend", item, depth - 1));
}

/** A pool's task. */
export default function (parcel: Packed<{ tally: Item; list: Holder; first: number }>): Packed<Holder> {
  const { tally, list, first } = unpack(parcel);
  expectList(list, first, 20);
  atomic {
    tally.twice++;
    counter().twice++;
  }
  const result = fill(new Holder(), first + 1, 20);
  const packed = pack(result);
  dispose(list);
  dispose(result);
  return packed;
}

export const count = (): number => ++counter().twice;
