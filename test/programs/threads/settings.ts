// Run with TS_ATOMIC_ENGINE=tl2 and TS_ATOMIC_HEAP_MB=3.
import assert from "node:assert/strict";
import { configure, spawn, stats } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import { awaitSignal, engineHere, fill, holdOpen, signal, useEngine } from "./jobs.js";

const TOO_LATE = /cannot change from lock to norec.*before the first transaction/;

await cases({
  "configure() overrides the environment, even after shared objects were made"() {
    same(stats().engine, "tl2");
    const cell = new Cell(1);
    configure({ engine: "lock" });
    atomic {
      cell.value++;
    }
    same([stats().engine, stats().commits, cell.value], ["lock", { htm: 0, stm: 0, serial: 1 }, 2]);
  },

  "the engine is fixed by the first transaction"() {
    isRefusal(
      thrownBy(() => configure({ engine: "norec" })),
      "BAD_CONFIG",
      TOO_LATE,
    );
    configure({ engine: "lock" });
  },

  async "workers inherit the settings"() {
    await Promise.all([
      spawn(engineHere).then((engine) => same(engine, "lock")),
      assert.rejects(spawn(useEngine, "norec"), (error) => isRefusal(error, "BAD_CONFIG", TOO_LATE)),
      assert.rejects(spawn(fill, 4), (error) => isRefusal(error, "HEAP_FULL", /heap of 3 MB/)),
    ]);
  },

  async "heapBytes counts what any thread allocates"() {
    const before = stats().heapBytes;
    await spawn(fill, 1);
    same(Math.round((stats().heapBytes - before) / 2 ** 16), 16);
  },

  async "a wait for the lock ends after stallMs, and the thread can go on"() {
    const cell = new Cell();
    const [started, released] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
    const thread = spawn(holdOpen, cell, started, released);
    awaitSignal(started);
    configure({ stallMs: 20 });
    isRefusal(
      thrownBy(() => cell.value),
      "STALLED",
      /over 20 ms.*stallMs/,
    );
    signal(released);
    await thread;
    same(cell.value, 1);
  },
});
