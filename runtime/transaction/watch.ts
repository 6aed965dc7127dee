// What a transaction that retried had read, and whether it is still so.
import { tx } from "../descriptor.js";
import { pause } from "../engines/backoff.js";
import { bufferReads, bufferUse, regionAt } from "../engines/buffer-logs.js";
import type { Filter } from "../engines/filter.js";
import { MOST_READS } from "../engines/logs.js";
import { anyCommitting, orecs } from "../engines/orecs.js";
import { atRest } from "../engines/recovery.js";
import { reads } from "../engines/redo.js";
import type { Region } from "../engines/region.js";
import { after, held } from "../engines/sequence-lock.js";
import { serial } from "../engines/serial.js";
import { allocatedSince } from "../memory/allocator.js";
import { cells, words } from "../memory/heap.js";
import { Word } from "../memory/layout.js";
import { fencedClock } from "../memory/ordering.js";
import { engine } from "./current.js";

/** After this many comparisons that a commit got in the way of, the next is made under the lock. */
const MOST_TRIES = 24;

interface WordRead {
  readonly region: Region;
  readonly at: number;
  readonly mask: number;
  readonly bits: number;
}

export class Watch {
  readonly #places: number[] = [];
  readonly #values: number[] = [];
  readonly #words: WordRead[] = [];
  /** Some reads were not logged, so any commit may have changed them. */
  readonly #isBlind =
    engine === serial && (bufferUse.journaled || reads.length === MOST_READS || bufferReads.length === MOST_READS);
  /** For a blind one: a time by which nothing has changed. */
  readonly #time = after(held.since);
  readonly #epoch = tx.epoch;

  /** From the logs of an attempt that has been rolled back, but has not ended. */
  constructor() {
    const isOwn = allocatedSince(0);
    for (let i = 0; i < reads.length; i++) {
      if (isOwn(reads.places[i])) continue;
      this.#places.push(reads.places[i]);
      this.#values.push(reads.values[i]);
    }
    const { slots, places, masks, bits } = bufferReads;
    for (let i = 0; i < bufferReads.length; i++) {
      this.#words.push({ region: regionAt(slots[i]), at: places[i], mask: masks[i], bits: bits[i] });
    }
  }

  get isEmpty(): boolean {
    return !this.#isBlind && this.#places.length === 0 && this.#words.length === 0;
  }

  addTo(filter: Filter): void {
    if (this.#isBlind) filter.addEverything();
    for (const at of this.#places) filter.addCell(at);
    for (const { at } of this.#words) filter.addBufferWord(at);
  }

  #differs(): boolean {
    const [places, values] = [this.#places, this.#values];
    for (let i = 0; i < places.length; i++) if (!Object.is(cells[places[i]], values[i])) return true;
    // After a collection, the same address may be another object's.
    if (words[Word.Epoch] !== this.#epoch) return true;
    return this.#words.some(({ region, at, mask, bits }) => (region.read(at) ^ bits) & mask);
  }

  /** Compares while nobody is committing, since a store in place may yet be undone. */
  hasChanged(): boolean {
    if (this.#isBlind) return fencedClock() !== this.#time;
    for (let round = 0; round < MOST_TRIES; round++) {
      const time = Atomics.load(words, Word.Clock);
      if ((time & 1) === 0 && !(orecs.inUse && anyCommitting())) {
        const differs = this.#differs();
        if (fencedClock() === time) return differs;
      }
      pause(round);
    }
    return atRest(() => this.#differs());
  }
}
