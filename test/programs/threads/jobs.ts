// What the programs of this folder spawn.
import { threadId } from "node:worker_threads";
import { atomic, configure, pure, root, shared, spawn, stats } from "ts-atomic";
import { Cell } from "../support/cells.js";

@shared
export class Tickets {
  static issued = 0;
}

export const echo = <T>(value: T): T => value;

export function count(cell: Cell, times: number): number {
  for (let i = 0; i < times; i++) atomic {
    cell.value++;
  }
  return threadId;
}

export const raise = atomic((cell: Cell): number => ++cell.value);

export default async function later(value: number): Promise<Cell> {
  await new Promise(setImmediate);
  return new Cell(value);
}

export function takeTicket(): Cell {
  atomic {
    Tickets.issued++;
  }
  return root("tally", () => new Cell(threadId));
}

export const delegate = (cell: Cell): Promise<number> => spawn(raise, cell);

export class Overdrawn extends Error {
  override name = "Overdrawn";

  constructor(readonly account: Cell) {
    super("not enough money");
  }
}

export function overdraw(cell: Cell): void {
  atomic {
    cell.value -= 100;
    throw new Overdrawn(cell);
  }
}

export function throwValue(value: unknown): never {
  throw value;
}

export const exit = (code: number): never => process.exit(code);
export const returnClosure = (): unknown => () => 1;
export const engineHere = (): string => stats().engine;
export const useEngine = (engine: string): void => configure({ engine });

export function fill(megabytes: number): void {
  root("filler", () => "x".repeat(megabytes * 2 ** 20));
}

export const signal = pure((flag: Int32Array): void => {
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
});

export const awaitSignal = pure((flag: Int32Array): void => void Atomics.wait(flag, 0, 0));

export function raiseBothForever(a: Cell, b: Cell, started: Int32Array): never {
  for (let round = 0; ; round++) {
    atomic {
      a.value++;
      b.value++;
    }
    if (round === 1000) signal(started);
  }
}

export function neverCommit(cell: Cell, started: Int32Array): never {
  atomic {
    cell.value = -1;
    signal(started);
    for (;;) cell.value--;
  }
}

export function holdOpen(cell: Cell, started: Int32Array, released: Int32Array): void {
  atomic {
    cell.value++;
    signal(started);
    awaitSignal(released);
  }
}
