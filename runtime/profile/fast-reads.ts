// What a fast attempt really reads, of which it keeps only a signature. Until it takes the lock, its snapshot is veiled:
// the sign bit is set. No check against the clock then passes, so every read comes to the engine, in code that was
// compiled without the profiler too. The attempt still stands or falls by its signature alone.
import { readsInPlace } from "../buffers/barriers.js";
import { Clock, tx } from "../descriptor.js";
import { catchUp, htm } from "../engines/htm.js";
import { Log } from "../engines/logs.js";
import type { Region } from "../engines/region.js";

const VEIL = ~Clock.Mask;
/** Past this, the rest go unnoted. */
const MOST_READS = 1 << 20;
/** A longer run is copied in one step, as it would be without the profiler. */
const MOST_BYTES = 4096;

export interface WordRead {
  readonly region: Region;
  readonly at: number;
  readonly mask: number;
  readonly bits: number;
}

export const cellsRead = new Log();
export const wordsRead: WordRead[] = [];

/** The veil is off for the length of one call of the engine. If anything else takes it off, it stays off. */
let isLifted = false;
/** Also by a read that has failed, and so is not among `wordsRead`. */
let usesBuffers = false;

const isVeiled = (): boolean => tx.snapshot < Clock.Never;

export const areAllNoted = (): boolean => isLifted || isVeiled();
export const hasReadBuffers = (): boolean => usesBuffers;

export function beginNoting(): void {
  cellsRead.length = 0;
  if (wordsRead.length !== 0) wordsRead.length = 0;
  isLifted = usesBuffers = false;
  tx.snapshot |= VEIL;
}

function lift(): void {
  if ((isLifted = isVeiled())) tx.snapshot &= Clock.Mask;
}

function lower(): void {
  if (isLifted && cellsRead.length + wordsRead.length < MOST_READS) tx.snapshot |= VEIL;
  isLifted = false;
}

export function loadWord(region: Region, at: number, mask: number): number {
  let bits: number;
  usesBuffers = true;
  lift();
  for (let round = 0; (bits = region.read(at)), !readsInPlace(); round++) catchUp(round);
  if (isLifted) wordsRead.push({ region, at, mask, bits });
  lower();
  return bits;
}

export function copies(bytes: number): void {
  if (bytes > MOST_BYTES && isVeiled()) tx.snapshot &= Clock.Mask;
}

export function watchFastReads(): void {
  const { load, validate, commit } = htm;
  htm.load = (at) => {
    lift();
    // First, since the signature has the cell ahead of the check, which this very read can then fail.
    if (isLifted) cellsRead.add(at);
    load(at);
    lower();
  };
  htm.validate = () => {
    lift();
    const isValid = validate();
    lower();
    return isValid;
  };
  htm.commit = () => {
    lift();
    return commit();
  };
}
