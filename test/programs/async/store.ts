// Shared data, and what workers do to it.
import { atomic, shared, SharedMap } from "ts-atomic";
import { turn } from "./harness.js";

@shared
export class Box {
  n = 0;
  text = "";
  next: Box | null = null;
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
