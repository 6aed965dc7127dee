// Shared data, and what workers do to it.
import { atomic, irrevocable, shared, SharedMap } from "ts-atomic";
import { turn } from "./harness.js";

@shared
export class Box {
  n = 0;
  text = "";
  next: Box | null = null;
}

@shared
export class Tally extends Box {
  #moves = 0;

  async #moveFrom(other: Box): Promise<Box> {
    const { n } = other;
    await turn();
    other.n = n - 1;
    this.#moves++;
    return other;
  }

  @atomic async take(other: Box): Promise<number> {
    this.next = await this.#moveFrom(other);
    this.n += await Promise.resolve(1);
    return this.#moves;
  }
}

export function set(box: Box, n: number): void {
  box.n = n;
}

/** Read, await, write: on a field, a collection and a buffer at once. */
export const addToAll = atomic(async (box: Box, map: SharedMap<string, number>, view: Int32Array) => {
  const seen = [box.n, map.get("n") ?? 0, view[0]];
  await turn();
  if (new Set(seen).size !== 1) throw new Error(`Torn: ${seen.join()}`);
  box.n = seen[0] + 1;
  map.set("n", seen[1] + 1);
  await null;
  view[0] = seen[2] + 1;
});

export async function addUntil(box: Box, map: SharedMap<string, number>, view: Int32Array, stop: Box): Promise<number> {
  let count = 0;
  for (; stop.n === 0; count++) await addToAll(box, map, view);
  return count;
}

/** Sets the first word once it holds the heap's lock, and lets go when the second is set. */
export function holdLock(signals: Int32Array): void {
  atomic {
    irrevocable(() => {
      Atomics.store(signals, 0, 1);
      Atomics.notify(signals, 0);
      Atomics.wait(signals, 1, 0);
    });
  }
}
