// The other thread of schedules.js, and what the two have in common.
import { isMainThread, parentPort } from "node:worker_threads";
import { unpack } from "ts-atomic";
import * as $ from "ts-atomic/abi";
import { randomSource } from "./cases.js";

/** One number on the heap: by hand, what the compiler makes of a shared class. */
export class Cell {
  constructor() {
    return $.construct(Cell, []);
  }

  [$.INITIALIZE]() {
    this.value = 0;
  }
}

$.defineShared(Cell, {
  name: "test/Cell",
  id: "Cell#0",
  module: import.meta.url,
  fields: [{ key: "value" }],
  convention: ">",
});

let sites = 0;

/** Each at a new site, so that earlier fallbacks do not keep it off the fast path. */
export const atomically = (body) => $.atomically(1 + (sites++ % 4000), $.mark(body));

// A place is a Cell, or a typed array that stands for its first element.
export const get = (place) => (place instanceof Cell ? place.value : $.readElement(place, 0));
export const set = (place, value) => $.writeView(place, 0, value) || (place.value = value);

export const actions = {
  add: (amount, ...places) => atomically(() => places.forEach((place) => set(place, get(place) + amount))),
  copy: (from, to) => (to[0] = atomically(() => get(from))),
  claim: (own, other) => atomically(() => get(other) === 0 && set(own, 1)),
  writeRaw: (value, ...places) => places.forEach((place) => (place[0] = value)),

  privatise(taken, data) {
    atomically(() => set(taken, 1));
    data[0] = 100;
  },

  sweep(arrays, first, halfway = () => {}) {
    atomically(() => {
      for (let i = first; i < arrays[0].length; i += 2) {
        $.writeView(arrays[0], i, 2);
        $.writeView(arrays[1], i, $.readElement(arrays[1], i) + $.readElement(arrays[0], i));
        if (i === first + 2000) halfway();
      }
    });
  },

  /** Mostly short transfers, among long ones, failed ones and audits. Goes on until both threads have done enough. */
  bank(seed, accounts, tally, progress) {
    const random = randomSource(seed);
    const move = (from, to) => [set(from, get(from) - 1), set(to, get(to) + 1)];
    const failure = new Error("declined");
    const own = tally.subarray(seed);
    for (let round = 1; Atomics.load(progress, 0) < 2; round++) {
      const [from, to, kind] = [accounts[random(accounts.length)], accounts[random(accounts.length)], random(100)];
      try {
        atomically(() => {
          for (let i = kind === 0 ? 150 : 1; i > 0; i--) move(from, to);
          if (kind === 1) throw failure;
          set(own, get(own) + 1);
        });
      } catch (error) {
        if (error !== failure) throw error;
      }
      if (kind !== 1) progress[seed]++;
      // Raw, so that it also counts what an attempt saw that then restarted.
      if (kind > 90) atomically(() => accounts.reduce((sum, place) => sum + get(place), 0) === 0 || progress[3]++);
      if (round === 20_000) Atomics.add(progress, 0, 1);
    }
  },
};

if (!isMainThread) {
  parentPort.on("message", ({ action, args, done }) => {
    actions[action](...unpack(args));
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
}
