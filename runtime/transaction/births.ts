// The ordinary objects that the transaction has made. An exception may carry them out of a scope that is rolled back,
// and undoing the writes that filled them would leave it empty.
import { Flag, tx } from "../descriptor.js";

/** Only the latest are remembered, or a loop's temporaries could never be collected. */
const REMEMBERED = 4096;
const ring: unknown[] = new Array<unknown>(REMEMBERED).fill(undefined);

let births = 0;
/** The latest birth, if it was in the innermost scope. */
let youngest: unknown;

export function born<T>(object: T): T {
  if (tx.depth !== 0) {
    ring[births++ % REMEMBERED] = youngest = object;
    tx.flags |= Flag.Journaled;
  }
  return object;
}

/** A cheap test for a write that needs no undoing. It may say no to an object that is just as private. */
export const isYoungest = (object: object): boolean => object === youngest;

/** Called where a scope opens. */
export function birthMark(): number {
  youngest = undefined;
  return births;
}

export function bornSince(mark: number): Set<unknown> {
  const objects = new Set<unknown>();
  for (let i = Math.max(mark, births - REMEMBERED); i < births; i++) objects.add(ring[i % REMEMBERED]);
  return objects;
}

export function forgetBirths(): void {
  for (let i = Math.min(births, REMEMBERED) - 1; i >= 0; i--) ring[i] = undefined;
  births = 0;
  youngest = undefined;
}
