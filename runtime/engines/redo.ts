// What NOrec and TL2 have in common: stores wait in a write set until the commit.
import { Cause, doom, tx } from "../descriptor.js";
import { cells, words } from "../memory/heap.js";
import { Limit, Word } from "../memory/layout.js";
import { tracing } from "../tracing.js";
import { bufferReads, bufferWrites, writeBackBuffers } from "./buffer-logs.js";
import type { Spared } from "./engine.js";
import { ReadSet, WriteSet } from "./logs.js";
import { hasRoomFor, preserveCell } from "./rescue-log.js";
import { unlockAt } from "./sequence-lock.js";
import { timeAfter, trailAt, Written } from "./trail.js";
import { anyWaiters, flagWaiters, written } from "./waiters.js";

export const reads = new ReadSet();
export const writes = new WriteSet();

/** Commits may keep overtaking a validation. After this many, it counts as a conflict. */
export const MOST_VALIDATIONS = 32;

/** What was allocated or pinned needs validating too, since a collection may have missed it. */
export const hasRead = (): boolean => tx.touched || reads.length !== 0 || bufferReads.length !== 0;

/** A collection changes no value and stamps no orec, but what it frees is then reused with neither. */
export const wasCollected = (): boolean => words[Word.Epoch] !== tx.epoch;

export const hasWritten = (): boolean => writes.length !== 0 || bufferWrites.length !== 0;

export function store(at: number): void {
  writes.store(at);
}

export function checkpoint(): number {
  return writes.checkpoint();
}

/** The reads stay: whoever catches the scope's exception has learnt something from them. */
export function rollback(from: number, spared?: Spared): void {
  if (spared !== undefined) {
    for (let i = from; i < writes.length; i++) if (spared(writes.places[i])) cells[writes.places[i]] = writes.values[i];
  }
  writes.truncate(from);
}

/** Whether the rescue log can take the stores. If not, only a serial attempt can refuse the one that is too many. */
export function canWriteBack(): boolean {
  if (hasRoomFor(writes.length + bufferWrites.length)) return true;
  doom(Cause.NeedsSerial);
  return false;
}

export function writeBack(): void {
  for (let i = 0; i < writes.length; i++) {
    preserveCell(writes.places[i]);
    cells[writes.places[i]] = writes.values[i];
  }
  if (bufferWrites.length !== 0) writeBackBuffers();
  if (anyWaiters()) flagWaitersFor(writes, 0);
}

const isListable = (): boolean => writes.length < Limit.TrailEntriesPerCommit;

/** How many entries of the trail the commit takes. */
export const trailLength = (): number => (isListable() ? writes.length + Math.sign(bufferWrites.length) : 1);

/** For the commit that begins at `time`. */
export function leaveTrail(time: number): void {
  if (!isListable()) return void (words[trailAt(time, 0)] = Written.Everything);
  for (let i = 0; i < writes.length; i++) words[trailAt(time, i)] = writes.places[i];
  if (bufferWrites.length !== 0) words[trailAt(time, writes.length)] = Written.Buffer;
}

/** With the lock taken at `time`. Returns the new time. */
export function writeBackAndUnlock(time: number): number {
  writeBack();
  leaveTrail(time);
  tracing.by?.publishes(time, 0);
  return unlockAt(timeAfter(time, trailLength()));
}

/** For the entries of a log from an index on, and for whatever buffer writes have been noted. */
export function flagWaitersFor(log: WriteSet, from: number): void {
  for (let i = from; i < log.length; i++) written.addCell(log.places[i]);
  flagWaiters();
}

export function clear(): void {
  reads.length = 0;
  writes.truncate(0);
}
