// Runs the scripts of test/model/scripts.js as transactions, and records all that each attempt reads and writes.
import { irrevocable, openNested, pure, retry, untracked } from "ts-atomic";
import { collectNext, padTrail, probe } from "./probe.js";
import type { Storage } from "./storages.js";

export interface Step {
  readonly op: "read" | "write" | "await" | "block" | "open" | "throw" | "look" | "soft" | "serial" | "collect" | "pad";
  readonly variable: number;
  readonly value: number;
  readonly steps: readonly Step[];
}

const FAILURE = "thrown by the script";
const look = pure((): void => probe.record("exposed"));
const noteIrrevocable = (): void => probe.record("irrevocable");
const nothing = (): void => {};

function access(storage: Storage, { op, variable, value }: Step): number {
  if (op === "write") storage.set(variable, value);
  else value = storage.get(variable);
  probe.record(op === "write" ? "write" : "read", variable, value);
  return value;
}

function perform(storage: Storage, steps: readonly Step[], depth: number): void {
  probe.record("enter", depth);
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i];
    if (step.op === "block") nest(storage, step.steps, depth + 1);
    else if (step.op === "open") commitAtOnce(storage, step);
    else if (step.op === "look") look();
    else if (step.op === "soft") untracked(nothing);
    else if (step.op === "serial") irrevocable(noteIrrevocable);
    else if (step.op === "throw") throw FAILURE;
    else if (access(storage, step) === 0 && step.op === "await") retry();
  }
}

function nest(storage: Storage, steps: readonly Step[], depth: number): void {
  try {
    atomic {
      perform(storage, steps, depth);
    }
    probe.record("leave", depth);
  } catch (error) {
    if (error !== FAILURE) throw error;
    probe.record("undo", depth);
  }
}

function commitAtOnce(storage: Storage, { variable, value }: Step): void {
  probe.record("open", variable, value);
  openNested(() => storage.set(variable, value));
  probe.record("open", variable, 0);
}

// Two sites, since one that has asked for software then starts there for a while.

function transact(storage: Storage, steps: readonly Step[]): void {
  atomic {
    perform(storage, steps, 0);
    probe.record("ready");
  }
}

function transactInSoftware(storage: Storage, steps: readonly Step[]): void {
  atomic {
    perform(storage, steps, 0);
    probe.record("ready");
  }
}

function runBlock(storage: Storage, { steps }: Step): void {
  try {
    if (steps[0]?.op === "soft") transactInSoftware(storage, steps);
    else transact(storage, steps);
  } catch (error) {
    if (error !== FAILURE) throw error;
    probe.record("exposed");
    probe.record("undo", 0);
  }
}

/** An access outside any block, which must be a transaction all the same. */
function runAlone(storage: Storage, step: Step): void {
  probe.record("enter", 0);
  if (step.op === "write") {
    probe.record("write", step.variable, step.value);
    probe.record("ready");
    storage.set(step.variable, step.value);
  } else {
    probe.record("read", step.variable, storage.get(step.variable));
  }
}

export function runScript(storage: Storage, steps: readonly Step[]): void {
  for (const step of steps) {
    if (step.op === "collect") {
      collectNext();
    } else if (step.op === "pad") {
      padTrail();
    } else {
      probe.record("begin");
      if (step.op === "block") runBlock(storage, step);
      else runAlone(storage, step);
      probe.record("end");
    }
  }
}
