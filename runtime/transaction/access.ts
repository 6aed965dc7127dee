// Transactional loads and stores of one cell, through the bus.
import { Flag, RESTART, tx } from "../descriptor.js";
import { claim } from "../engines/htm.js";
import { wasValid } from "../engines/signature.js";
import { isPrivate } from "../memory/allocator.js";
import { bus, payload, putWord } from "../memory/bus.js";
import { cells, words } from "../memory/heap.js";
import { Tag } from "../memory/layout.js";
import { engine } from "./current.js";
import { sharedReads } from "./shared-reads.js";

export function load(at: number): void {
  bus[0] = cells[at];
  if (wasValid(at) || isPrivate(at)) return;
  if (tx.flags & (Flag.Doomed | Flag.Async)) noteLoad(at);
  engine.load(at);
}

function noteLoad(at: number): void {
  if (tx.flags & Flag.Doomed) throw RESTART;
  sharedReads.push(at);
}

export function store(at: number): void {
  if (claim(at)) cells[at] = bus[0];
  else engine.store(at);
}

/** For a cell that holds an address, an integer or nothing, which gives 0. */
export function loadAddress(at: number): number {
  tx.touched = true;
  const address = words[at << 1];
  if (wasValid(at)) return address;
  load(at);
  return payload();
}

// A cell that is put together on the bus stalls the processor as it is taken off whole, so these write it in halves.

/** With no barrier. */
export function placeWord(at: number, tag: Tag, word: number): void {
  words[at << 1] = word;
  words[(at << 1) + 1] = tag;
}

export function storeWord(at: number, tag: Tag, word: number): void {
  if (claim(at)) return placeWord(at, tag, word);
  putWord(tag, word);
  engine.store(at);
}

export const storeAddress = (at: number, address: number): void => storeWord(at, Tag.HighWord, address);
