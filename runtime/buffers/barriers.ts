// Transactional loads and stores of a user's shared buffer. They deal in bits, so that views of different types can
// overlap and a NaN keeps its payload.
import { Cause, Flag, restart, tx } from "../descriptor.js";
import { bufferReads, bufferUse, bufferWrites, rollBackBuffers, slotOf } from "../engines/buffer-logs.js";
import type { SoftwareEngine } from "../engines/engine.js";
import { catchUp, htm, htmSaveElement } from "../engines/htm.js";
import { MOST_READS } from "../engines/logs.js";
import { MOST_VALIDATIONS } from "../engines/redo.js";
import { type Region, WHOLE_WORD } from "../engines/region.js";
import { preserveWord } from "../engines/rescue-log.js";
import { serial } from "../engines/serial.js";
import { wasValid } from "../engines/signature.js";
import { Written } from "../engines/trail.js";
import { words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { tracing } from "../tracing.js";
import { engine, isSoftware } from "../transaction/current.js";
import { record } from "../transaction/journal.js";
import { rethrowRestart } from "../transaction/progress.js";
import { serialize } from "../transaction/serializing.js";
import { sharedReads } from "../transaction/shared-reads.js";
import { noteWritten, ruleOutAliases } from "./aliasing.js";
import { lane } from "./views.js";

/** Whether the plain loads made so far are valid transactional reads, as they are in place while the clock stands. */
export function readsInPlace(): boolean {
  tx.touched = true;
  return wasValid(Written.Buffer);
}

/** Only the bytes of the mask mean anything. */
export function loadWord(region: Region, at: number, mask: number): number {
  let bits: number;
  for (let round = 0; ; round++) {
    bits = region.read(at);
    if (readsInPlace()) return bits;
    rethrowRestart();
    if (engine !== htm) break;
    if (tracing.by !== undefined) return tracing.by.loadWord(region, at, mask);
    catchUp(round);
  }
  if (tx.flags & Flag.Async) sharedReads.push({ region, at, mask });
  if (engine !== serial) return loadDeferred(engine as SoftwareEngine, region, at, mask);
  if (bufferReads.length < MOST_READS) bufferReads.add(slotOf(region), at, mask, bits);
  return bits;
}

/**
 * Logs whole words that a software attempt has copied raw since it was last validated, as `loadWord` would have.
 * Returns false if it cannot vouch for the copy.
 */
export function logCopy(region: Region, start: number, copy: Int32Array): boolean {
  if (!isSoftware(engine) || tx.flags & (Flag.Doomed | Flag.Async) || bufferWrites.length !== 0) return false;
  if (words[Word.Clock] !== engine.snapshot() || bufferReads.length + copy.length > MOST_READS) return false;
  bufferReads.addRun(slotOf(region), start, copy);
  return true;
}

function loadDeferred(software: SoftwareEngine, region: Region, at: number, mask: number): number {
  const slot = slotOf(region);
  ruleOutAliases(software, region, at, mask);
  const index = bufferWrites.length === 0 ? -1 : bufferWrites.find(slot, at);
  const ownMask = index < 0 ? 0 : bufferWrites.masks[index];
  const ownBits = index < 0 ? 0 : bufferWrites.bits[index] & ownMask;
  if ((mask & ~ownMask) === 0) return ownBits;

  let bits = region.read(at);
  for (let round = 0; words[Word.Clock] !== software.snapshot(); round++) {
    if (round === MOST_VALIDATIONS || !software.validate()) restart(Cause.Conflict);
    bits = region.read(at);
  }
  if (bufferReads.length === MOST_READS) restart(Cause.NeedsSerial);
  bufferReads.add(slot, at, mask & ~ownMask, bits);
  return (bits & ~ownMask) | ownBits;
}

export function storeWord(region: Region, at: number, mask: number, bits: number): void {
  tx.touched = true;
  if (tx.flags & Flag.OffFastPath) return storeWordSlowly(region, at, mask, bits);
  region.forEachElement(at, mask, htmSaveElement);
  region.write(at, mask, bits);
}

function storeWordSlowly(region: Region, at: number, mask: number, bits: number): void {
  if (engine === serial) storeSerially(region, at, mask, bits);
  else storeDeferred(engine as SoftwareEngine, region, at, mask, bits);
}

function storeSerially(region: Region, at: number, mask: number, bits: number): void {
  const slot = slotOf(region);
  const index = bufferWrites.find(slot, at);
  const saved = index < bufferWrites.scopeStart ? 0 : bufferWrites.masks[index];
  // A new entry, not a wider old one: the word may have been written through an alias in between.
  if (mask & ~saved) {
    preserveWord(region, at, mask);
    bufferUse.inPlace = true;
    if (bufferUse.journaled) record(undoStores, bufferWrites, bufferWrites.length, undefined);
    bufferWrites.add(slot, at, mask | saved, region.read(at));
  }
  region.write(at, mask, bits);
}

/** Keeps the undo log in step with a journal that restores the same memory. */
function undoStores(_log: unknown, checkpoint: number): void {
  rollBackBuffers(checkpoint);
}

function storeDeferred(software: SoftwareEngine, region: Region, at: number, mask: number, bits: number): void {
  const slot = slotOf(region);
  noteWritten(slot);
  ruleOutAliases(software, region, at, mask);
  const index = bufferWrites.find(slot, at);
  if (index < 0) return bufferWrites.add(slot, at, mask, bits);
  const mergedMask = bufferWrites.masks[index] | mask;
  const mergedBits = (bufferWrites.bits[index] & ~mask) | (bits & mask);
  if (index < bufferWrites.scopeStart) return bufferWrites.add(slot, at, mergedMask, mergedBits);
  bufferWrites.masks[index] = mergedMask;
  bufferWrites.bits[index] = mergedBits;
}

const maskOf = (size: number): number => (size === 4 ? WHOLE_WORD : (1 << (size * 8)) - 1);

/** From one to four bytes at any offset, the first lowest. The bits above them are arbitrary. */
export function loadBits(region: Region, offset: number, size: number): number {
  const skew = offset & 3;
  const shift = skew * 8;
  const low = loadWord(region, offset - skew, maskOf(size) << shift) >>> shift;
  if (skew + size <= 4) return low | 0;
  return low | (loadWord(region, offset - skew + 4, maskOf(size) >>> (32 - shift)) << (32 - shift));
}

export function storeBits(region: Region, offset: number, size: number, bits: number): void {
  const skew = offset & 3;
  const shift = skew * 8;
  storeWord(region, offset - skew, maskOf(size) << shift, bits << shift);
  if (skew + size > 4) storeWord(region, offset - skew + 4, maskOf(size) >>> (32 - shift), bits >>> (32 - shift));
}

/** Puts one element on the lane. */
export function loadLane(region: Region, offset: number, size: number): void {
  lane.setInt32(0, loadBits(region, offset, size === 8 ? 4 : size), true);
  if (size === 8) lane.setInt32(4, loadBits(region, offset + 4, 4), true);
}

/** Takes one element from the lane. */
export function storeLane(region: Region, offset: number, size: number): void {
  storeBits(region, offset, size === 8 ? 4 : size, lane.getInt32(0, true));
  if (size === 8) storeBits(region, offset + 4, 4, lane.getInt32(4, true));
}

/**
 * After this, the attempt may use shared buffers as raw memory, if it journals what it overwrites.
 * Raw work has no bound on its stores or its time, so the fast path will not do even when it holds the lock.
 */
export function requireInPlace(): void {
  if (tx.depth === 0) return;
  rethrowRestart();
  // An async transaction cannot start again serially.
  if (tx.flags & Flag.Async) serialize();
  if (engine !== serial) restart(Cause.NeedsSerial);
  bufferUse.journaled = true;
  tx.flags |= Flag.UsedBuffers;
}
