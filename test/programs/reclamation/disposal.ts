import assert from "node:assert/strict";
import { inspect } from "node:util";
import { atomically, dispose, pack, shared } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { expectList, expectLittleAlive, fill, HEAP_BYTES, Holder, Item, liveBytes, scribble } from "./items.js";

const LARGE = HEAP_BYTES / 8;

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type */
interface Merged extends Disposable {}
@shared
class Merged {
  text = "x".repeat(LARGE);
}
/* eslint-enable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type */

@shared
class Lease {
  text = "x".repeat(LARGE);

  constructor(readonly log: Holder) {}

  [Symbol.dispose](): void {
    this.log.value = "returned";
    dispose(this);
  }
}

const idOf = (item: Item): number => item.id;

function expectReclaimed(item: Item): void {
  const holder = new Holder();
  const uses: (() => unknown)[] = [
    () => item.id,
    () => item.twice,
    () => item.text,
    () => (item.twice = 0),
    () => (item.next = null),
    () => item.isSound(),
    () => idOf(item),
    () => (holder.item = item),
    () => (holder.value = item),
    () => (holder.value = { within: [item] }),
    () => new Item(0, 24, item),
    () => ({ ...item }),
    () => JSON.stringify(item),
    () => console.log(item),
  ];
  const outside = [() => pack({ item }), () => inspect([item])];
  for (const use of [...uses, ...uses.map((use) => () => atomically(use)), ...outside]) {
    isRefusal(thrownBy(use), "RECLAIMED", /This Item was used after dispose\(\)/);
  }
  same([holder.item, holder.value], [null, undefined]);
}

function freezeDeeply(object: object): void {
  for (const key of Reflect.ownKeys(Object.freeze(object))) {
    const value: unknown = Reflect.get(object, key);
    if (typeof value === "object" && value !== null) freezeDeeply(value);
  }
}

await cases({
  "every use of a reclaimed object throws"() {
    const item = new Item(1, LARGE);
    dispose(item);
    dispose(item);
    expectLittleAlive();
    scribble();
    expectReclaimed(item);
  },

  "disposing of it again spares the object that now has its address"() {
    const old = Array.from({ length: 2000 }, (_, id) => new Item(id));
    old.forEach(dispose);
    liveBytes();
    const fresh = Array.from({ length: 4000 }, (_, id) => new Item(id));
    old.forEach(dispose);
    scribble();
    assert.ok(fresh.every((item, id) => item.id === id && item.isSound()));
    fresh.forEach(dispose);
  },

  "a handle works for as long as something shared refers to its object"() {
    const [holder, item] = [new Holder(), new Item(1)];
    dispose(item);
    holder.item = item;
    liveBytes();
    scribble();
    assert.ok(item.isSound());
    holder.item = null;
    scribble();
    expectReclaimed(item);
  },

  "reading the object from the heap again takes the disposal back"() {
    const holder = fill(new Holder(), 1);
    const item = holder.item!;
    dispose(item);
    scribble();
    assert.ok(holder.item === item);
    holder.item = null;
    liveBytes();
    scribble();
    assert.ok(item.isSound());
  },

  "a frozen handle is revoked like any other"() {
    const [before, after] = [new Item(1), new Item(2)];
    freezeDeeply(before);
    dispose(before);
    dispose(after);
    freezeDeeply(after);
    scribble();
    expectReclaimed(before);
    expectReclaimed(after);
  },

  "using disposes, in a transaction or outside"() {
    const [stillReferenced, log]: [object[], Holder] = [[], new Holder()];
    const work = (): void => {
      using item = new Item(1, LARGE);
      using merged = new Merged();
      using lease = new Lease(log);
      stillReferenced.push(item, merged, lease);
    };
    for (let round = 0; round < 10; round++) {
      work();
      atomically(work);
    }
    expectLittleAlive();
    same([stillReferenced.length, log.value], [60, "returned"]);
  },

  "a disposal in a transaction waits for its end"() {
    const [holder, item] = [new Holder(), new Item(1)];
    // The transaction finds no room at first, and so runs again after a collection.
    fill(new Holder(), 0, 1, HEAP_BYTES * 0.6).item = null;
    atomic {
      dispose(item);
      holder.value = "x".repeat(HEAP_BYTES * 0.4);
      holder.item = item;
    }
    scribble();
    expectList(holder, 1);
  },

  "anything else is refused"() {
    for (const value of [{}, null, 1, { ...new Holder() }]) {
      isRefusal(
        thrownBy(() => dispose(value as object)),
        "BAD_ARGUMENT",
        /dispose\(\) takes a shared object or a packed value/,
      );
    }
  },
});
