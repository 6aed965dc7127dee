// Shared memory as a processor or a compiler may show it. Threads run in program order, and the reordering is in what
// their loads see: a store that has been made need not be visible yet, and a load may take effect in the past.
//
//   sequential  Every access takes effect at once.
//   tso         As x86. A thread's stores become visible in order, but late. An Atomics store waits for them.
//   weak        Plain accesses are reordered freely, even with others to the same word and with those that they depend
//               on, and the halves of a double apart. An Atomics load holds back only later accesses, a store only
//               earlier ones, and the two keep their order among themselves.
//
// When a store becomes visible is left open until something depends on it, so only a race makes a choice.
import { layout } from "../layout.js";

const MOST_STORES = 1 << 18;
const MOST_THREADS = 8;
/** A load chooses among the latest few values and the oldest. */
const MOST_VALUES = 4;

const RESERVED_MEGABYTES = 1;
const OBJECTS_END = layout.Cell.FirstBlock * 2 + RESERVED_MEGABYTES * 2 ** 18;
const HEAP_WORDS = OBJECTS_END + RESERVED_MEGABYTES * 2 ** 16;

const ints = (length) => new Int32Array(new SharedArrayBuffer(length * 4));
const [COUNT, TICK] = [0, 1];
const PENDING = 0;

export const geometry = { reservedMegabytes: RESERVED_MEGABYTES, objectsEnd: OBJECTS_END };

/** Stores are numbered from 1, in the order in which they were made. Times are ticks, one for each access. */
export const createMemory = () => ({
  counters: ints(2),
  // By word: its latest value, and the store that wrote that.
  latest: ints(HEAP_WORDS),
  lastStore: ints(HEAP_WORDS),
  // By store.
  word: ints(MOST_STORES),
  value: ints(MOST_STORES),
  thread: ints(MOST_STORES),
  previous: ints(MOST_STORES),
  isRelease: ints(MOST_STORES),
  visibleAt: ints(MOST_STORES),
  notBefore: ints(MOST_STORES),
  // By thread: no load of its takes effect before `floor`, and none of its stores below `firstPending` is pending.
  floor: ints(MOST_THREADS),
  firstPending: ints(MOST_THREADS),
  lastRelease: ints(MOST_THREADS),
  lastVisible: ints(MOST_THREADS),
});

export class Memory {
  model = "sequential";

  /** `choose(word, count)` picks one of the values that a load could see, 0 being the latest. */
  constructor(shared, self, choose) {
    Object.assign(this, shared, { self, choose });
  }

  /** Between runs. Returns a function that goes back to this moment, at which all threads have seen every store. */
  checkpoint() {
    const [count, tick] = this.counters;
    const start = layout.Cell.FirstBlock * 2;
    const endOfBlocks = () => start + this.latest[layout.Word.BlocksInUse] * layout.Limit.CellsPerBlock * 2;
    // The characters of strings are written past the model.
    const objects = this.latest.slice(start, endOfBlocks());
    return () => {
      const end = endOfBlocks();
      for (let store = this.counters[COUNT]; store > count; store--) {
        this.latest[this.word[store]] = this.value[(this.lastStore[this.word[store]] = this.previous[store])];
      }
      this.latest.fill(0, start + objects.length, end).set(objects, start);
      this.counters.set([count, tick]);
      this.floor.fill(tick);
      this.firstPending.fill(count + 1);
      this.lastRelease.fill(0);
      this.lastVisible.fill(0);
    };
  }

  tick() {
    return ++this.counters[TICK];
  }

  wordsStoredTo() {
    return this.word.subarray(1, this.counters[COUNT] + 1);
  }

  load(word) {
    return this.model === "sequential" ? this.latest[word] : this.#see(word, false);
  }

  loadAcquire(word) {
    if (this.model === "sequential") return this.latest[word];
    if (this.model === "weak") this.#awaitOwnRelease();
    return this.#see(word, true);
  }

  store(word, value) {
    if (value !== 0 || this.lastStore[word] !== 0 || this.latest[word] !== 0) this.#add(word, value, false);
  }

  storeRelease(word, value) {
    this.lastRelease[this.self] = this.#add(word, value, true);
    if (this.model === "tso") this.fence();
  }

  /** The first half of a read-modify-write, which sees the latest value. The second half is a `storeRelease`. */
  loadExclusive(word) {
    if (this.model === "sequential") return this.latest[word];
    if (this.model === "tso") this.fence();
    else this.#awaitOwnRelease();
    const [last, now] = [this.lastStore[word], this.tick()];
    if (last !== 0 && this.thread[last] !== this.self) this.#makeVisible(last, now);
    this.floor[this.self] = now;
    return this.latest[word];
  }

  /** Orders everything, as a system call does. */
  fence() {
    this.#makeAllVisible(this.self, this.counters[COUNT], (this.floor[this.self] = this.tick()));
  }

  #add(word, value, isRelease) {
    const [store, previous, now] = [++this.counters[COUNT], this.lastStore[word], this.tick()];
    if (store === MOST_STORES) throw new Error("The run made more stores than the model can hold");
    if (previous !== 0 && this.thread[previous] !== this.self) this.#makeVisible(previous, now);
    this.word[store] = word;
    this.value[store] = this.latest[word] = value;
    this.thread[store] = this.self;
    this.previous[store] = previous;
    this.isRelease[store] = isRelease;
    this.notBefore[store] = now;
    this.visibleAt[store] = this.model === "sequential" ? now : PENDING;
    return (this.lastStore[word] = store);
  }

  #makeAllVisible(thread, last, time) {
    for (let store = this.firstPending[thread] || 1; store <= last; store++) {
      if (this.thread[store] === thread && this.visibleAt[store] === PENDING) this.visibleAt[store] = time;
    }
    this.firstPending[thread] = Math.max(this.firstPending[thread], last + 1);
    this.lastVisible[thread] = Math.max(this.lastVisible[thread], time);
  }

  #makeVisible(last, time) {
    const thread = this.thread[last];
    for (let store = last; store !== 0 && this.visibleAt[store] === PENDING; store = this.previous[store]) {
      if (this.model === "tso" || this.isRelease[store]) this.#makeAllVisible(thread, store, time);
      this.visibleAt[store] = this.lastVisible[thread] = time;
    }
  }

  /** An Atomics load comes after the thread's last Atomics store, which became visible as early as it still can have. */
  #awaitOwnRelease() {
    const { self } = this;
    const release = this.lastRelease[self];
    if (release === 0) return;
    if (this.visibleAt[release] === PENDING) {
      let time = this.lastVisible[self];
      for (let store = this.firstPending[self] || 1; store <= release; store++) {
        if (this.thread[store] === self) time = Math.max(time, this.notBefore[store]);
      }
      this.#makeAllVisible(self, release, time);
    }
    this.floor[self] = Math.max(this.floor[self], this.visibleAt[release]);
  }

  #see(word, isAcquire) {
    const { self, visibleAt, previous } = this;
    const now = this.tick();
    const floor = this.model === "tso" ? now : this.floor[self];
    const hidesOlder = (store) =>
      store === 0 || this.thread[store] === self || (visibleAt[store] !== PENDING && visibleAt[store] <= floor);
    const last = this.lastStore[word];
    let seen = last;
    if (!hidesOlder(last)) {
      const candidates = [last];
      while (!hidesOlder(candidates.at(-1))) candidates.push(previous[candidates.at(-1)]);
      candidates.splice(MOST_VALUES - 1, candidates.length - MOST_VALUES);
      if (isAcquire || candidates.some((store) => this.value[store] !== this.value[last])) {
        seen = candidates[this.choose(word, candidates.length)];
      } else {
        // They are all the same, and the oldest commits the run to nothing.
        return this.value[last];
      }
    }
    const isForeign = seen !== 0 && this.thread[seen] !== self;
    if (isForeign) this.#makeVisible(seen, now);
    const time = isForeign ? Math.max(floor, visibleAt[seen]) : floor;
    for (let store = last; store !== seen; store = previous[store])
      this.notBefore[store] = Math.max(this.notBefore[store], time + 1);
    if (isAcquire) this.floor[self] = time;
    return seen === last ? this.latest[word] : this.value[seen];
  }
}
