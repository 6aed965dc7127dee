// What one simulated thread runs on: views of the heap and an `Atomics` whose every access is a scheduling point.
import * as realHost from "../../../build/runtime/host.js";
import { Choice, Kind } from "../../../build/runtime/testing/scheduler/schedule.js";
import { HALT } from "../../../build/runtime/testing/scheduler/scheduler.js";
import { layout } from "../layout.js";
import { geometry } from "./memory.js";

const { Slot, Word } = layout;

export const FAULTS = { death: Choice.FirstFault, overflow: Choice.FirstFault + 1 };

/** Places that are no word of the heap. */
const [USER_BUFFER, STACK, NOWHERE] = [0x7ffffff0, 0x7ffffff1, 0x7ffffff2];
const SPIN_MS = 0.001;
/** A scan of thousands of neighbouring words has points only at its start, and now and then. */
const [SCAN_START, SCAN_STRIDE] = [12, 512];

const isScratch = (word) =>
  word >= Word.Slots && word < Word.Committing && (word - Word.Slots) % Slot.Size === Slot.Scratch;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function view(length, load, store, members) {
  return new Proxy(members, {
    get: (_, key) =>
      typeof key === "string" && key.charCodeAt(0) < 65 ? (+key >>> 0 < length ? load(+key) : undefined) : members[key],
    set(_, key, value) {
      if (+key >>> 0 < length) store(+key, value);
      return true;
    },
  });
}

export class Machine {
  layout = layout;
  realHost = realHost;
  exitListeners = [];
  #lastWord;
  #scanned;
  #messagesHeard;

  constructor({ scheduler, memory, board }, threadId, { engine, memory: model }) {
    Object.assign(this, geometry, { scheduler, memory, board, threadId, engine, weaklyOrdered: model === "weak" });
    this.buffer = memory.latest.buffer;
    this.userBuffer = board.userBuffer;
    this.performance = { now: () => scheduler.now };
    this.words = this.#createWords();
    this.cells = this.#createCells();
    this.Atomics = this.#createAtomics();
    this.reset();
  }

  reset() {
    /** Off while the thread loads its modules, and for the audit. */
    this.isScheduled = false;
    this.isOver = false;
    this.fencesAtEnds = false;
    /** A bit for each fault that may strike at an access, and at a call. */
    this.faults = { access: 0, call: 0 };
    /** Told of each access, when a run is replayed. */
    this.observer = undefined;
    [this.#lastWord, this.#scanned, this.#messagesHeard] = [-1, 0, 0];
  }

  hasEnded = (task) => {
    this.#step(Kind.Read, NOWHERE);
    this.memory.fence();
    return this.board.hasDied(task);
  };

  onWorkerExit = (listener) => this.exitListeners.push(listener);

  openBroadcast = (_, hear) => ({
    send: ([sender, name = -1]) => this.board.post(this.threadId, sender, name),
    catchUp: () => {
      while (this.#messagesHeard < this.board.messageCount()) {
        const [thread, sender, name] = this.board.message(this.#messagesHeard++);
        if (thread !== this.threadId) hear(name < 0 ? [sender] : [sender, name, this.userBuffer]);
      }
    },
  });

  record(event, a = 0, b = 0) {
    if (this.isOver) throw HALT;
    if (this.fencesAtEnds && (event === "begin" || event === "end")) this.memory.fence();
    this.board.record(this.threadId, event, a, b, this.memory.tick());
    this.observer?.(`${event} ${a} ${b}`);
  }

  touchUserBuffer(isWrite) {
    this.#step(isWrite ? Kind.Write : Kind.Read, USER_BUFFER);
  }

  /** At the start of every function, in the bundle that is made for stack overflows. */
  enterFunction() {
    if (this.faults.call === 0 || this.scheduler.step(Kind.Read, STACK, this.faults.call) === 0) return;
    this.faults.call = 0;
    this.observer?.("overflows");
    throw new RangeError("Maximum call stack size exceeded");
  }

  #step(kind, word) {
    if (this.isOver) throw HALT;
    if (!this.isScheduled || isScratch(word)) return;
    this.#scanned = Math.abs(word - this.#lastWord) <= 2 ? this.#scanned + 1 : 0;
    this.#lastWord = word;
    if (this.#scanned > SCAN_START && this.#scanned % SCAN_STRIDE !== 0) return;
    // Both halves of a cell are one place.
    if (this.scheduler.step(kind, word >= Word.End ? word & ~1 : word, this.faults.access) === 0) return;
    this.observer?.("dies");
    this.isOver = true;
    this.memory.fence();
    this.board.noteDeath(this.threadId);
    this.scheduler.finish();
    throw HALT;
  }

  #seen(action, word, value) {
    this.observer?.(action, word, value);
    return value;
  }

  #createWords() {
    const { memory } = this;
    const { length } = memory.latest;
    const load = (word) => (this.#step(Kind.Read, word), this.#seen("load", word, memory.load(word)));
    const store = (word, value) => (
      this.#step(Kind.Write, word),
      memory.store(word, this.#seen("store", word, value | 0))
    );
    return view(length, load, store, {
      length,
      fill(value, from, to) {
        for (let word = from; word < to; word++) store(word, value);
      },
      subarray: (from, to) => Int32Array.from({ length: to - from }, (_, i) => load(from + i)),
    });
  }

  #createCells() {
    const { memory } = this;
    const load = (cell) => {
      this.#step(Kind.Read, cell * 2);
      halves[0] = this.#seen("load", cell * 2, memory.load(cell * 2));
      halves[1] = memory.load(cell * 2 + 1);
      return double[0];
    };
    const store = (cell, value) => {
      this.#step(Kind.Write, cell * 2);
      double[0] = value;
      memory.store(cell * 2, this.#seen("store", cell * 2, halves[0]));
      memory.store(cell * 2 + 1, halves[1]);
    };
    return view(memory.latest.length / 2, load, store, {});
  }

  #createAtomics() {
    const { memory, scheduler } = this;
    const modify = (word, change) => {
      this.#step(Kind.Write, word);
      const old = this.#seen("Atomics: exchanging", word, memory.loadExclusive(word));
      const value = change(old);
      if (value !== undefined) memory.storeRelease(word, this.#seen("Atomics: exchanged", word, value | 0));
      return old;
    };
    const sleep = (word, ms) => {
      if (this.isOver) throw HALT;
      this.#lastWord = -1;
      return scheduler.sleep(word, ms);
    };
    return {
      load: (_, word) => (this.#step(Kind.Read, word), this.#seen("Atomics.load", word, memory.loadAcquire(word))),
      store: (_, word, value) => {
        this.#step(Kind.Write, word);
        memory.storeRelease(word, this.#seen("Atomics.store", word, value | 0));
      },
      add: (_, word, value) => modify(word, (old) => old + value),
      or: (_, word, value) => modify(word, (old) => old | value),
      compareExchange: (_, word, expected, value) =>
        modify(word, (old) => (old === (expected | 0) ? value : undefined)),
      pause: () => void sleep(NOWHERE, SPIN_MS),
      wait: (_, word, expected, ms = Infinity) => {
        this.#step(Kind.Read, word);
        memory.fence();
        if (this.#seen("Atomics.wait", word, memory.loadExclusive(word)) !== expected) return "not-equal";
        const wasWoken = sleep(word, ms);
        if (wasWoken) memory.fence();
        return wasWoken ? "ok" : "timed-out";
      },
      notify: (_, word) => {
        this.#step(Kind.Write, word);
        memory.fence();
        return this.#seen("Atomics.notify", word, scheduler.wake(word));
      },
      waitAsync: () => ({ value: new Promise(() => {}) }),
    };
  }
}
