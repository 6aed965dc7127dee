// The rival stops at each step of its commit in turn. This thread then goes to sleep as far as each of its own steps,
// and lets the rival finish. A wake-up that is lost ends in TIMEOUT.
import assert from "node:assert/strict";
import { atomically, openNested, pure, retry } from "ts-atomic";
import { cases, hasFastPath, same } from "../support/cases.js";
import { Cell } from "../support/cells.js";
import { resume, suspend } from "../support/rival.js";
import { action, finish } from "../support/schedule.js";
import { atStep } from "../support/steps.js";

/** Going to sleep takes fewer than 24 steps. By the last, this thread is asleep, or is out of patience with the rival. */
const OWN_STEPS = [...Array(24).keys(), 40, 2000];

/** Unchecked code after a store is too much for the fast path, and adds no steps. */
const leaveFastPath = pure((): void => {});

const COMMITS = {
  field: (cell: Cell) => atomically(() => (cell.value = 1)),
  software: (cell: Cell) => atomically(() => ((cell.value = 1), leaveFastPath())),
  buffer: (_: Cell, view: Int32Array) => atomically(() => (view[0] = 1)),
  open: (cell: Cell) => atomically(() => openNested(() => (cell.value = 1))),
};

const commitStopping = action((name: keyof typeof COMMITS, cell: Cell, view: Int32Array, step: number) =>
  atStep(step, suspend, () => COMMITS[name](cell, view)),
);

const race = (name: keyof typeof COMMITS) => (): void => {
  let rivalSteps = 0;
  for (let stopped = true; stopped; rivalSteps++) {
    stopped = false;
    for (const ownStep of OWN_STEPS) {
      const [cell, view] = [new Cell(), new Int32Array(new SharedArrayBuffer(4))];
      commitStopping(name, cell, view, rivalSteps);
      resume();
      let seen = 0;
      const interrupted = atStep(ownStep, resume, () => {
        seen = atomically(() => cell.value + view[0] || retry(), { timeoutMs: 20_000 });
      });
      stopped = (finish() as boolean) || stopped;
      same(seen, 1);
      if (!interrupted) break;
    }
  }
  assert.ok(rivalSteps > 2);
};

await cases({
  "a commit to a field": race("field"),
  "a commit to a buffer": race("buffer"),
  "an open child's commit": race("open"),
  ...(hasFastPath && { "a commit in software": race("software") }),
});
