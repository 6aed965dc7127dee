// A sum of which each thread has a part of its own, so that additions do not conflict. Only inside a transaction.
import { bus, busNumber, isTagged, settleNumber } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { Limit } from "../memory/layout.js";
import { ownIndex } from "../memory/slots.js";
import { load, loadAddress, store, storeAddress } from "../transaction/access.js";
import { allocateTable } from "./tables.js";
import { decode, encode } from "./values.js";

/** Cells of a tally. */
const enum Tally {
  /** The parts of the threads past the first few, made when one of those first adds. */
  Annex = 1,
  Parts = 2,
  PartCount = 16,
}

function zeros(count: number): number {
  const address = allocateTable(1 + count);
  for (let i = 0; i < count; i++) cells[address + Tally.Parts + i] = 0;
  return address;
}

function ownPart(tally: number): number {
  if (ownIndex < Tally.PartCount) return tally + Tally.Parts + ownIndex;
  if (loadAddress(tally + Tally.Annex) === 0) storeAddress(tally + Tally.Annex, zeros(Limit.Threads));
  return loadAddress(tally + Tally.Annex) + Tally.Parts + ownIndex;
}

function partAt(at: number): number {
  load(at);
  return isTagged() ? (decode() as number) : busNumber();
}

function sum(address: number, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += partAt(address + Tally.Parts + i);
  return total;
}

export function newTally(): number {
  return zeros(Tally.PartCount);
}

export function addToTally(tally: number, amount: number): void {
  const at = ownPart(tally);
  bus[0] = partAt(at) + amount;
  if (!settleNumber()) encode(bus[0], "A count");
  store(at);
}

/** It reads the parts of threads that have yet to start, or it would miss a conflict with them. */
export function totalOf(tally: number): number {
  const annex = loadAddress(tally + Tally.Annex);
  return sum(tally, Tally.PartCount) + (annex === 0 ? 0 : sum(annex, Limit.Threads));
}
