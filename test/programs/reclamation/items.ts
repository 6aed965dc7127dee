// Objects that can tell whether their memory was reused, and ways to have it reused.
import assert from "node:assert/strict";
import { AtomicError, shared, stats } from "ts-atomic";

export const HEAP_BYTES = Number(process.env.TS_ATOMIC_HEAP_MB ?? 1024) * 2 ** 20;

export const textOf = (id: number, length: number): string => `item ${id} `.padEnd(length, "abcdefg"[id % 7]);

@shared
export class Item {
  declare [Symbol.dispose]: () => void;
  readonly text: string;
  twice: number;

  constructor(
    readonly id: number,
    readonly length = 24,
    public next: Item | null = null,
  ) {
    this.text = textOf(id, length);
    this.twice = id * 2;
  }

  isSound(): boolean {
    return this.twice === this.id * 2 && this.text === textOf(this.id, this.length);
  }
}

@shared
export class Holder {
  item: Item | null = null;
  value: unknown = undefined;
}

/** Gives the holder a list of items from `first` up, for none of which a handle is made. */
export function fill(holder: Holder, first: number, count = 1, length = 24): Holder {
  atomic {
    holder.item = null;
    for (let id = first + count - 1; id >= first; id--) holder.item = new Item(id, length, holder.item);
  }
  return holder;
}

export function expectList(holder: Holder, first: number, count = 1): void {
  let sound = 0;
  atomic {
    for (let item = holder.item; item !== null && item.id === first + sound && item.isSound(); item = item.next)
      sound++;
  }
  assert.equal(sound, count);
}

@shared
class Litter {
  a = -1;
  b = "litter, litter, litter";

  constructor(public c: Litter | null) {}
}

/** Overwrites all free memory, in gaps small and large, over several collections. */
export function scribble(): void {
  for (let bytes = 0; bytes < 3 * HEAP_BYTES; bytes += 72 * 200) {
    atomic {
      let litter: Litter | null = null;
      for (let i = 0; i < 200; i++) litter = new Litter(litter);
    }
  }
}

export function isCode(error: unknown, code: string): boolean {
  return error instanceof AtomicError && error.code === code;
}

/** Made first, since nothing moves, and one made later might divide the free memory. */
const scratch = new Holder();

/** The bytes in use once all that can be reclaimed has been. A value that cannot fit brings that about. */
export function liveBytes(): number {
  assert.throws(
    () => (scratch.value = "x".repeat(HEAP_BYTES)),
    (error) => isCode(error, "HEAP_FULL"),
  );
  return stats().heapBytes;
}

/** Stores a string of this share of the heap for a moment, or throws HEAP_FULL. */
export function useRoom(share: number): void {
  const text = textOf(1, HEAP_BYTES * share);
  scratch.value = text;
  assert.ok(scratch.value === text);
  scratch.value = undefined;
}

/** More than the classes, the roots and a test's few holders take. */
export const LITTLE = 16_000;

export function expectLittleAlive(): void {
  const bytes = liveBytes();
  assert.ok(bytes < LITTLE, `${bytes} bytes are still alive`);
}
