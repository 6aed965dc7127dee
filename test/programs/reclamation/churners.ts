// Workers that make garbage without ever yielding, and check all that is alive as they go.
import { dispose, stats } from "ts-atomic";
import { expectList, fill, HEAP_BYTES, type Holder, Item } from "./items.js";

const LIST = 8;
const LENGTH = Math.min(Math.floor(HEAP_BYTES / 700), 12_000);

/** Each makes about `LIST * LENGTH` bytes of garbage. */
const WAYS = {
  inside(common: Holder, id: number): void {
    fill(common, id, LIST, LENGTH + (id % 512));
    atomic {
      // A cycle, and small objects between the large ones.
      const ring = new Item(0, 8, new Item(1));
      ring.next!.next = ring;
    }
  },
  escaping(common: Holder, id: number): void {
    link(common, id);
  },
  disposed(common: Holder, id: number): void {
    link(common, id).forEach(dispose);
  },
};

function link(common: Holder, id: number): Item[] {
  const items: Item[] = [];
  for (let i = LIST - 1; i >= 0; i--) items.push(new Item(id + i, LENGTH, items.at(-1) ?? null));
  common.item = items[LIST - 1];
  return items;
}

function expectWholeList(common: Holder): void {
  atomic {
    expectList(common, common.item!.id, LIST);
  }
}

export type Way = keyof typeof WAYS;

/** Returns the most bytes that the heap held. */
export function churn(way: Way, common: Holder, own: Holder, bytes: number, line: Int32Array): number {
  Atomics.add(line, 0, 1);
  Atomics.notify(line, 0);
  Atomics.wait(line, 0, 1);
  fill(own, 5000, 500);
  let peak = 0;
  for (let id = 0; id * LIST * LENGTH < bytes; id++) {
    WAYS[way](common, id);
    expectWholeList(common);
    if (id % 256 === 0) expectList(own, 5000, 500);
    peak = Math.max(peak, stats().heapBytes);
  }
  expectList(own, 5000, 500);
  own.item = null;
  return peak;
}
