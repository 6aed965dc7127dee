// Transactional loads and stores of one cell, through the bus.
import { Flag, RESTART, tx } from "../descriptor.js";
import { htmStore } from "../engines/htm.js";
import { isPrivate } from "../memory/allocator.js";
import { bus, payload, putPayload } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { engine } from "./current.js";
import { sharedReads } from "./shared-reads.js";

export function load(at: number): void {
  bus[0] = cells[at];
  if (words[Word.Clock] === tx.snapshot || isPrivate(at)) return;
  if (tx.flags & (Flag.Doomed | Flag.Async)) noteLoad(at);
  engine.load(at);
}

function noteLoad(at: number): void {
  if (tx.flags & Flag.Doomed) throw RESTART;
  sharedReads.push(at);
}

export function store(at: number): void {
  if (tx.flags & (Flag.OffFastPath | Flag.Allocated)) storeSlowly(at);
  else htmStore(at);
}

function storeSlowly(at: number): void {
  if (isPrivate(at)) cells[at] = bus[0];
  else engine.store(at);
}

/** For a cell that holds an address or nothing, which gives 0. */
export function loadAddress(at: number): number {
  tx.touched = true;
  load(at);
  return payload();
}

export function storeAddress(at: number, address: number): void {
  putPayload(address);
  store(at);
}
