// `root`, `pack` and `unpack` with workers that `spawn` did not start.
import assert from "node:assert/strict";
import { Piscina } from "piscina";
import { dispose, pack, type Packed, unpack } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { expectList, expectLittleAlive, fill, Holder, Item, liveBytes, scribble } from "./items.js";
import { counter, descend } from "./jobs.js";

// In functions, since V8 may keep a temporary value for as long as the frame that made it.
const packList = (count: number): Packed<Holder> => pack(fill(new Holder(), 1, count));
/** What would arrive in another thread. This one keeps neither the parcel nor the list. */
const inTransit = (count: number): Packed<Holder> => structuredClone(packList(count));

function reuseMemory(): void {
  liveBytes();
  scribble();
}

const receive = (parcel: Packed<Holder>, count: number): void => expectList(unpack(structuredClone(parcel)), 1, count);

await cases({
  "an object is alive in transit, and no longer"() {
    const parcel = inTransit(1000);
    reuseMemory();
    receive(parcel, 1000);
    expectLittleAlive();
    scribble();
    isRefusal(
      thrownBy(() => unpack(parcel)),
      "RECLAIMED",
      /unpacked before.*pack\(\) once for each message/,
    );
  },

  "each parcel of an object counts"() {
    const parcels = ((holder) => [pack(holder), pack(holder)].map((one) => structuredClone(one)))(
      fill(new Holder(), 1, 1000),
    );
    receive(parcels[0], 1000);
    receive(parcels[0], 1000);
    reuseMemory();
    receive(parcels[1], 1000);
    expectLittleAlive();
  },

  "a parcel that its sender or a receiver keeps can be unpacked many times"() {
    const [sent, received] = [packList(20), inTransit(20)];
    ((): void => void unpack(received))();
    for (let round = 0; round < 3; round++) {
      receive(sent, 20);
      receive(received, 20);
      reuseMemory();
    }
  },

  "a kept parcel outlasts another of the same object"() {
    const outer = new Holder();
    outer.value = fill(new Holder(), 1, 20);
    const sendInner = (): Packed<Holder> => pack(outer.value as Holder);
    const other = structuredClone(sendInner());
    liveBytes();
    const kept = sendInner();
    receive(kept, 20);
    receive(other, 20);
    reuseMemory();
    receive(kept, 20);
  },

  "a parcel that will never arrive can be disposed of"() {
    const parcel = packList(1000);
    dispose(parcel);
    dispose(parcel);
    expectLittleAlive();
    isRefusal(
      thrownBy(() => unpack(parcel)),
      "RECLAIMED",
      /unpacked before/,
    );
  },

  async "plain workers, nested three deep"() {
    const item = new Item(0);
    const result = (await descend(item, 3)) as { list: Holder; item: Item };
    scribble();
    expectList(result.list, 7, 20);
    assert.ok(result.item === item);
    same([item.twice, counter().twice], [4, 4]);
  },

  async "a piscina pool passes on several heaps of objects"() {
    const pool = new Piscina({ filename: new URL("jobs.js", import.meta.url).href, minThreads: 2, maxThreads: 2 });
    const [tally, before] = [new Item(0), counter().twice];
    const run = async (first: number): Promise<void> => {
      const list = fill(new Holder(), first, 20, 400);
      const parcel = pack({ tally, list, first });
      dispose(list);
      expectList(unpack<Holder>(await pool.run(parcel)), first + 1, 20);
    };
    for (let first = 0; first < 400; first += 10) {
      await Promise.all(Array.from({ length: 10 }, (_, i) => run(first + i)));
    }
    same([tally.twice, counter().twice - before], [400, 400]);
    await pool.destroy();
  },
});
