// What is kept and what is reclaimed, in one thread that never yields.
import assert from "node:assert/strict";
import { root, shared } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { expectList, expectLittleAlive, fill, HEAP_BYTES, Holder, Item, LITTLE, liveBytes } from "./items.js";
import { scribble, useRoom } from "./items.js";

@shared
class Registry {
  static holder = new Holder();
}

function makeRing(holder: Holder, count: number): void {
  atomic {
    const last = new Item(0);
    let first = last;
    for (let id = 1; id < count; id++) first = new Item(id, 24, first);
    holder.item = last.next = first;
  }
}

/** Adds items until the heap is full, and returns how many there are. */
function fillHeap(holder: Holder, batch: number): number {
  for (let count = 0; ; count += batch) {
    try {
      atomic {
        for (let i = 1; i <= batch; i++) holder.item = new Item(1e6 - count - i, 24, holder.item);
      }
    } catch (error) {
      isRefusal(error, "HEAP_FULL", /heap of 1 MB .*after a collection.*heapMegabytes.*TS_ATOMIC_HEAP_MB/);
      return count;
    }
  }
}

const ITEM_BYTES = 88;

await cases({
  "roots, statics and handles keep all that they reach"() {
    const named = (): Holder => root("kept", () => new Holder());
    fill(named(), 100, 20);
    fill(Registry.holder, 200, 20);
    const held = fill(new Holder(), 300, 20);
    const second = held.item!.next!;
    liveBytes();
    scribble();
    expectList(named(), 100, 20);
    expectList(Registry.holder, 200, 20);
    expectList(held, 300, 20);
    assert.ok(held.item!.next === second);
  },

  "a cycle is reclaimed once nothing else reaches it"() {
    const holder = new Holder();
    makeRing(holder, 5000);
    assert.ok(liveBytes() > 5000 * ITEM_BYTES);
    holder.item = null;
    expectLittleAlive();
  },

  "what a transaction made is reclaimed if it throws"() {
    const holder = fill(new Holder(), 1, 10);
    for (let round = 0; round < 20; round++) {
      const error = thrownBy(() => {
        atomic {
          fill(holder, 0, 100, HEAP_BYTES / 400);
          throw new RangeError("Not wanted");
        }
      });
      assert.ok(error instanceof RangeError);
    }
    expectList(holder, 1, 10);
    expectLittleAlive();
  },

  "an object that an exception carries is kept, with its contents"() {
    const holder = fill(new Holder(), 2);
    const carried = thrownBy(() => {
      atomic {
        const made = new Holder();
        atomic {
          made.item = new Item(1, 24, holder.item);
        }
        throw made;
      }
    }) as Holder;
    holder.item = null;
    scribble();
    expectList(carried, 1, 2);
  },

  "lost handles keep nothing, and the others keep their identity"() {
    const holder = fill(new Holder(), 1, 100);
    const kept = new Set<Item>();
    for (let item = holder.item; item !== null; item = item.next) kept.add(item);
    for (let id = 0; id < 20_000; id++) new Item(id, 200);
    for (let item = holder.item; item !== null; item = item.next) assert.ok(kept.has(item) && item.isSound());
    assert.ok(liveBytes() < LITTLE + 100 * ITEM_BYTES);
  },

  "the heap is full only when it is nearly all alive, and then rolls back and recovers"() {
    const holder = new Holder();
    const count = fillHeap(holder, 100);
    assert.ok(count * ITEM_BYTES > HEAP_BYTES * 0.95, `Only ${count} items had room`);
    expectList(holder, 1e6 - count, count);
    holder.item = null;
    assert.ok(fillHeap(holder, 100) >= count - 100);
    holder.item = null;
  },

  "the room of small objects serves a huge string, and the reverse"() {
    const holder = new Holder();
    for (let round = 0; round < 2; round++) {
      fill(holder, 0, Math.floor((HEAP_BYTES * 0.8) / ITEM_BYTES));
      holder.item = null;
      useRoom(0.6);
    }
  },

  "the gaps between live objects are used again"() {
    const [sparse, other] = [new Holder(), new Holder()];
    const count = fillHeap(sparse, 100);
    atomic {
      for (let item = sparse.item; item !== null; item = item.next) item.next = item.next?.next ?? null;
    }
    const added = fillHeap(other, 100);
    assert.ok(added > count * 0.45, `${added} items took the place of ${count / 2}`);
    expectList(other, 1e6 - added, added);
    let sound = 0;
    atomic {
      for (let item = sparse.item; item !== null; item = item.next) sound += Number(item.isSound());
    }
    same(sound, count / 2);
    sparse.item = other.item = null;
    expectLittleAlive();
  },
});
