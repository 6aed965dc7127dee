// What the current attempt has done to users' own buffers. They have no orecs, so under every engine they change only
// while the sequence lock is held, and a software attempt validates its reads of them by value.
// The fast path needs none of this: it has one undo log for the heap and for buffers.
import { Flag, tx } from "../descriptor.js";
import type { Region } from "./region.js";
import { Head, noteRun, noteWord, preserveWord, rescueLength, setRescueLength } from "./rescue-log.js";
import { anyWaiters, written } from "./waiters.js";
import { WordLog, WordSet } from "./word-logs.js";

/** Empty unless the attempt runs in software. */
export const bufferReads = new WordLog();
/** The bytes that were replaced if the attempt is serial, and those yet to be written if it runs in software. */
export const bufferWrites = new WordSet();

export const bufferUse = {
  regions: 0,
  /** `bufferWrites` is an undo log. */
  inPlace: false,
  /** The journal also holds old contents of shared buffers. */
  journaled: false,
  /** Tells one attempt's notes from another's. */
  attempt: 0,
};

const regions: (Region | undefined)[] = [];
export const regionAt = (slot: number): Region => regions[slot] as Region;

/** The number by which the logs know a region. */
export function slotOf(region: Region): number {
  if (region.slot < 0) {
    regions[(region.slot = bufferUse.regions++)] = region;
    tx.flags |= Flag.UsedBuffers;
  }
  return region.slot;
}

/** Means something only if the clock stays at one even time meanwhile, or this thread holds the lock. */
export function bufferReadsAreCurrent(): boolean {
  const { slots, places, masks, bits, length } = bufferReads;
  for (let i = 0; i < length; i++) if ((regionAt(slots[i]).read(places[i]) ^ bits[i]) & masks[i]) return false;
  return true;
}

/** Under the lock. */
export function writeBackBuffers(): void {
  const { slots, places, masks, bits, length } = bufferWrites;
  for (let i = 0; i < length; i++) {
    preserveWord(regionAt(slots[i]), places[i], masks[i]);
    regionAt(slots[i]).write(places[i], masks[i], bits[i]);
  }
  noteBufferWrites(0);
}

/** Tells those who wait what is being committed. */
export function noteBufferWrites(from: number): void {
  if (!anyWaiters()) return;
  // Raw writes leave no trace in the log.
  if (bufferUse.journaled || tx.flags & Flag.Irrevocable) written.addEverything();
  for (let i = from; i < bufferWrites.length; i++) written.addBufferWord(bufferWrites.places[i]);
}

/** Under the lock. Turns a redo log into an undo log, or back. */
export function swapBufferWrites(): void {
  const { slots, places, masks, bits, length } = bufferWrites;
  for (let step = 0; step < length; step++) {
    const i = bufferUse.inPlace ? length - 1 - step : step;
    const old = regionAt(slots[i]).read(places[i]);
    if (!bufferUse.inPlace) preserveWord(regionAt(slots[i]), places[i], masks[i]);
    regionAt(slots[i]).write(places[i], masks[i], bits[i]);
    bits[i] = old;
  }
  bufferUse.inPlace = length !== 0 && !bufferUse.inPlace;
}

/** The runs of bytes that a serial attempt has written raw. */
export const rawRuns: { readonly region: Region; readonly offset: number; readonly bytes: number }[] = [];

export function preserveRun(region: Region, offset: number, bytes: number): void {
  setRescueLength(noteRun(rescueLength(), region, offset, bytes));
  rawRuns.push({ region, offset, bytes });
}

/** Notes the writes since two checkpoints as kept, from a row of the rescue log on. Returns the row after. */
export function noteKeptWrites(row: number, checkpoint: number, runs: number): number {
  const { slots, places, masks, length } = bufferWrites;
  for (let i = checkpoint; i < length; i++) row = noteWord(row, regionAt(slots[i]), places[i], masks[i], Head.Kept);
  for (const { region, offset, bytes } of rawRuns.splice(runs)) row = noteRun(row, region, offset, bytes, Head.Kept);
  return row;
}

/** Under the lock. Commits the writes since a checkpoint, so that no earlier entry undoes them either. */
export function keepBufferWrites(checkpoint: number): void {
  const { slots, places, masks, bits, length } = bufferWrites;
  for (let kept = checkpoint; kept < length; kept++) {
    const now = regionAt(slots[kept]).read(places[kept]) & masks[kept];
    for (let i = 0; i < checkpoint; i++) {
      if (slots[i] === slots[kept] && places[i] === places[kept]) bits[i] = (bits[i] & ~masks[kept]) | now;
    }
  }
  bufferWrites.truncate(checkpoint);
}

/** Under the lock. */
export function refreshBufferReads(): void {
  const { slots, places, bits, length } = bufferReads;
  for (let i = 0; i < length; i++) bits[i] = regionAt(slots[i]).read(places[i]);
}

/** The reads stay, as those of the heap do. */
export function rollBackBuffers(checkpoint: number): void {
  const { slots, places, masks, bits, length } = bufferWrites;
  if (bufferUse.inPlace) {
    for (let i = length - 1; i >= checkpoint; i--) regionAt(slots[i]).write(places[i], masks[i], bits[i]);
  }
  bufferWrites.truncate(checkpoint);
}

export function forgetBuffers(): void {
  bufferReads.clear();
  bufferWrites.clear();
  if (rawRuns.length !== 0) rawRuns.length = 0;
  for (let slot = 0; slot < bufferUse.regions; slot++) {
    regionAt(slot).slot = -1;
    regions[slot] = undefined;
  }
  bufferUse.regions = 0;
  bufferUse.inPlace = bufferUse.journaled = false;
  bufferUse.attempt++;
}
