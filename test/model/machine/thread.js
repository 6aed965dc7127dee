// One simulated thread: a copy of the runtime and of the programs, on a machine of its own.
import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { scramble } from "../../../build/runtime/testing/scheduler/schedule.js";
import { HALT, Scheduler } from "../../../build/runtime/testing/scheduler/scheduler.js";
import { nameOf } from "../layout.js";
import { variantOf } from "../variants.js";
import { Board } from "./board.js";
import { FAULTS, Machine } from "./machine.js";
import { Memory } from "./memory.js";
import { takeSnapshot } from "./snapshot.js";

const require = createRequire(import.meta.url);

/** What a real thread needs in order to play simulated ones. Its clock and its dice become the model's. */
export function equip(shared, self) {
  const scheduler = new Scheduler(shared.scheduler, self);
  const memory = new Memory(shared.memory, self, (word, count) => scheduler.choose(word, count));
  const gear = { self, scheduler, memory, board: new Board(shared.board), bundle: shared.bundle, dice: 0 };
  Date.now = () => Math.floor(scheduler.now) + 1000;
  Math.random = () => scramble(++gear.dice) / 2 ** 32;
  // A thread whose run is over may have left a microtask.
  process.on("unhandledRejection", (reason) => {
    if (reason !== HALT) throw reason;
  });
  return gear;
}

function programFor(gear, { bug, scenario }) {
  const key = `${bug} ${scenario.fault === "overflow"}`;
  if (gear.compiled?.key !== key) {
    const code = variantOf(gear.bundle, bug, scenario.fault === "overflow");
    const parameters = ["exports", "require", "Atomics", "performance", "queueMicrotask", "enterFunction"];
    gear.compiled = { key, evaluate: compileFunction(code, parameters, { filename: "bundle" }) };
  }
  return gear.compiled.evaluate;
}

function printer(threadId) {
  return (action, word, value) => {
    const callers = [...new Error().stack.matchAll(/at (?:\w+\.)?([\w$]+) .*?\(bundle:/g)].map((match) => match[1]);
    const access = word === undefined ? action : `${action} ${nameOf(word)}: ${value}`;
    writeSync(1, `${" ".repeat(threadId * 8)}${threadId}  ${access}   ${callers.slice(0, 3).join(" < ")}\n`);
  };
}

export class Thread {
  #restore;

  /** Loads the modules, unscheduled. */
  constructor(gear) {
    const { job } = gear.board;
    const machine = new Machine(gear, gear.self, job);
    Object.assign(this, { gear, machine, program: {} });
    gear.memory.model = "sequential";
    gear.dice = 0;
    const load = (id) => (id === "machine" ? { machine } : require(id));
    const enterFunction = () => machine.enterFunction();
    programFor(gear, job)(this.program, load, machine.Atomics, machine.performance, () => {}, enterFunction);
    this.storage = new this.program.storages[job.scenario.storage]();
    this.anomalies = this.program.prepareAnomalies();
    this.program.leaveNursery();
    this.#restore = takeSnapshot(this.program.scope, [this.storage], [machine, machine.words, machine.cells]);
  }

  /** Back to how it was when it had loaded. */
  reset() {
    this.#restore();
    this.machine.reset();
    this.gear.dice = this.gear.self << 20;
  }

  perform(steps) {
    this.program.runScript(this.storage, steps);
  }

  /** The thread goes on to its next transaction. After its last it stays alive, which must hold nobody up. */
  #performThroughOverflow(steps) {
    for (const step of steps) {
      try {
        this.perform([step]);
      } catch (error) {
        if (!/stack/.test(error?.message)) throw error;
        this.machine.record("overflow");
        // Nothing promises that a block which overflows as it closes restores ordinary data.
        this.storage.forgetOrdinaryWrites?.();
      }
    }
  }

  /** Its part in the run, from its first turn. */
  play() {
    const { gear, machine } = this;
    const { job } = gear.board;
    const { anomaly, fault, isSynchronized, threads } = job.scenario;
    this.reset();
    gear.memory.model = job.memory;
    Object.assign(machine, { isScheduled: true, fencesAtEnds: isSynchronized });
    if (job.isTraced) machine.observer = printer(machine.threadId);
    // The main thread cannot die without the process.
    if (fault === "death" && machine.threadId !== 0) machine.faults.access = 1 << FAULTS.death;
    if (fault === "overflow" && machine.threadId !== 0) machine.faults.call = 1 << FAULTS.overflow;
    try {
      if (anomaly !== undefined) this.anomalies(anomaly, gear.self);
      else if (fault === "overflow") this.#performThroughOverflow(threads[gear.self]);
      else this.perform(threads[gear.self]);
    } finally {
      machine.isScheduled = false;
      machine.faults.call = 0;
    }
    gear.scheduler.finish();
  }
}

/** Runs a thread's share of a round, and reports what it throws. */
export function guarded({ board, scheduler }, work) {
  try {
    work();
  } catch (error) {
    if (error === HALT) return;
    board.error = `A thread threw ${error?.stack ?? error?.message ?? error}`;
    scheduler.halt();
  }
}
