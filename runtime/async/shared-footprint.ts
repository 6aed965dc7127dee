// What a suspended transaction has read and written of shared data. It holds no lock and no log of an engine's.
import { loadWord, storeWord } from "../buffers/barriers.js";
import { tx } from "../descriptor.js";
import { bufferWrites, regionAt, rollBackBuffers } from "../engines/buffer-logs.js";
import { writes } from "../engines/redo.js";
import { Region } from "../engines/region.js";
import type { Location } from "../footprint/index.js";
import { allocatedSince } from "../memory/allocator.js";
import { bus, isTagged, payload } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { Payload } from "../memory/layout.js";
import { newPin, pinStrongly, unpin } from "../memory/pins.js";
import { load, store } from "../transaction/access.js";
import { engine } from "../transaction/current.js";
import type { Scope } from "../transaction/scopes.js";
import { sharedReads, type WordPlace } from "../transaction/shared-reads.js";

type Word = WordPlace & { readonly bits: number };

const atCell = (at: number): Location => ({ target: cells, key: at });
const atWord = ({ region, at }: WordPlace): Location => ({ target: region, key: at });

/** The same in every thread. A buffer has no such name, so its words go by their offsets alone. */
export const sharedNumberOf = ({ target, key }: Location): number | undefined =>
  target === cells ? (key as number) : target instanceof Region ? ~(key as number) : undefined;

const wordsWrittenIn = ({ bufferStores }: Scope): Word[] =>
  Array.from({ length: bufferWrites.length - bufferStores }, (_, offset) => {
    const { slots, places, masks, bits } = bufferWrites;
    const i = bufferStores + offset;
    return { region: regionAt(slots[i]), at: places[i], mask: masks[i], bits: bits[i] };
  });

export const sharedWrittenIn = (scope: Scope): Location[] => [
  ...Array.from(writes.places.subarray(scope.stores, writes.length), atCell),
  ...wordsWrittenIn(scope).map(atWord),
];

export const touchesShared = (scope: Scope): boolean =>
  sharedReads.length > scope.sharedReads || writes.length > scope.stores || bufferWrites.length > scope.bufferStores;

export class SharedFootprint {
  readonly #cellsRead = new Map<number, number>();
  readonly #cellsWritten = new Map<number, number>();
  readonly #wordsRead: Word[] = [];
  #wordsWritten: Word[] = [];
  readonly #pins: number[] = [];

  /** Takes a scope's stores out of the engine. Then it reads again all that the scope read, as others see it. */
  swapOut(scope: Scope): void {
    // Nobody else can see the scope's new objects, so they keep their contents.
    const isOwn = allocatedSince(scope.allocations);
    for (let i = scope.stores; i < writes.length; i++) {
      if (!isOwn(writes.places[i])) this.#cellsWritten.set(writes.places[i], writes.values[i]);
    }
    this.#wordsWritten = wordsWrittenIn(scope);
    engine.rollback(scope.stores, isOwn);
    rollBackBuffers(scope.bufferStores);

    // An entry for a word also carries the bytes that a parent wrote, which must not have changed when it is stored again.
    for (const place of [...sharedReads.splice(scope.sharedReads), ...this.#wordsWritten]) {
      if (typeof place !== "number") {
        this.#wordsRead.push({ ...place, bits: loadWord(place.region, place.at, place.mask) });
      } else if (!this.#cellsRead.has(place) && !isOwn(place)) {
        load(place);
        this.#cellsRead.set(place, bus[0]);
      }
    }
    sharedReads.length = scope.sharedReads;
    for (const value of [...this.#cellsRead.values(), ...this.#cellsWritten.values()]) this.#pin(value);
  }

  /** An address that stays taken cannot come to mean another object. */
  #pin(value: number): void {
    bus[0] = value;
    if (!isTagged() || payload() <= Payload.True) return;
    const pin = newPin();
    this.#pins.push(pin);
    pinStrongly(pin, payload());
  }

  /** Makes the reads again, in the current stretch, and lists those that now give something else. */
  changed(): Location[] {
    tx.touched = true;
    const changed: Location[] = [];
    for (const [at, value] of this.#cellsRead) {
      load(at);
      if (!Object.is(bus[0], value)) changed.push(atCell(at));
    }
    for (const word of this.#wordsRead) {
      if ((loadWord(word.region, word.at, word.mask) ^ word.bits) & word.mask) changed.push(atWord(word));
    }
    return changed;
  }

  swapIn(): void {
    for (const [at, value] of this.#cellsWritten) {
      bus[0] = value;
      store(at);
    }
    for (const { region, at, mask, bits } of this.#wordsWritten) storeWord(region, at, mask, bits);
    this.discard();
  }

  discard(): void {
    this.#pins.splice(0).forEach(unpin);
  }
}
