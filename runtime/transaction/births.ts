// The ordinary objects that the transaction has made. An exception may carry them out of a scope that is rolled back,
// and undoing the writes that filled them would leave it empty.
import { Flag, tx } from "../descriptor.js";
import { dropLatest } from "./journal.js";
import { observing, probe, Read } from "./probes.js";

/** Only the latest are remembered, or a loop's temporaries could never be collected. */
const REMEMBERED = 4096;
const ring: unknown[] = new Array<unknown>(REMEMBERED).fill(undefined);
/** By depth, the count of births when the scope opened. */
const floors = [0, 0];

let births = 0;
/** The latest birth, if it was in the innermost scope. */
let youngest: unknown;
let impostor: unknown;

export function born<T>(object: T): T {
  // A new view may well be of an old buffer.
  if (tx.depth !== 0 && object !== impostor && !ArrayBuffer.isView(object)) {
    ring[births++ % REMEMBERED] = youngest = object;
    tx.flags |= Flag.Journaled;
    dropLatest(object);
    if (observing()) probe(Read.Birth, object as object);
  }
  return object;
}

/** For what a constructor returns in place of a new object, so that the `born` around the `new` passes it over. */
export function existing<T>(object: T): T {
  if (tx.depth !== 0) {
    impostor = object;
    tx.flags |= Flag.Journaled;
  }
  return object;
}

/** A cheap test for a write that needs no undoing. It may say no to an object that is just as private. */
export const isYoungest = (object: object): boolean => object === youngest;

/** The same for all that is remembered, by a search. */
export function isBornInScope(object: object): boolean {
  const floor = Math.max(floors[tx.depth], births - REMEMBERED);
  for (let i = births - 1; i >= floor; i--) if (ring[i % REMEMBERED] === object) return true;
  return false;
}

/** Called where a scope opens, before the depth grows. */
export function birthMark(): number {
  youngest = undefined;
  return (floors[tx.depth + 1] = births);
}

/** What was born since a mark may be used again after a rollback, so writes to it must be undone like any other. */
export function disownSince(mark: number): void {
  for (let i = Math.max(mark, births - REMEMBERED); i < births; i++) ring[i % REMEMBERED] = undefined;
  youngest = undefined;
}

export function bornSince(mark: number): Set<unknown> {
  const objects = new Set<unknown>();
  for (let i = Math.max(mark, births - REMEMBERED); i < births; i++) objects.add(ring[i % REMEMBERED]);
  return objects;
}

export function forgetBirths(): void {
  impostor = undefined;
  if (births === 0) return;
  for (let i = Math.min(births, REMEMBERED) - 1; i >= 0; i--) ring[i] = undefined;
  births = 0;
  youngest = undefined;
}
