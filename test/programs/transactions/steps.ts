// The windows inside a commit. The rival stops at each of its steps in turn. This thread then runs up to each of its
// own, lets the rival finish, and goes on.
import assert from "node:assert/strict";
import { pure } from "ts-atomic";
import { cases, hasFastPath, isOptimistic, same } from "../support/cases.js";
import { type Cell, makeCells } from "../support/cells.js";
import { resume, suspend } from "../support/rival.js";
import { action, finish, meanwhile, takeNotes, unnoticed } from "../support/schedule.js";
import { atStep, wrapClockAfter } from "../support/steps.js";

/** The last is so late that this thread has run out of patience, and waits to run serially. */
const OWN_STEPS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 20, 2000];

function raiseBoth(a: Cell, b: Cell): void {
  atomic {
    a.value++;
    b.value++;
  }
}

/** Unchecked code after a store is too much for the fast path, and adds no steps. */
const leaveFastPath = pure((): void => {});

function raiseBothInSoftware(a: Cell, b: Cell): void {
  atomic {
    raiseBoth(a, b);
    leaveFastPath();
  }
}

function claim(own: Cell, other: Cell): void {
  atomic {
    if (other.value === 0) own.value = 1;
  }
}

function compare(a: Cell, b: Cell): void {
  atomic {
    if (a.value !== b.value) unnoticed.note("torn");
  }
}

function failHalfway(a: Cell): void {
  try {
    atomic {
      a.value = 100;
      throw new Error("undo");
    }
  } catch {
    // Only the rollback matters.
  }
}

const BODIES = { raiseBoth, raiseBothInSoftware, claim, compare, failHalfway };
type Name = keyof typeof BODIES;

const runStopping = action((name: Name, a: Cell, b: Cell, step: number) => ({
  stopped: atStep(step, suspend, () => BODIES[name](b, a)),
  notes: takeNotes(),
}));

const runInSoftware = action(raiseBothInSoftware);

/** `outcomes` are the values of the two cells after either order. */
function interleave(own: Name, theirs: Name, ...outcomes: string[]): () => void {
  return () => {
    let rivalSteps = 0;
    for (let stopped = true; stopped; rivalSteps++) {
      stopped = false;
      for (const ownStep of OWN_STEPS) {
        const [a, b] = makeCells(2);
        runStopping(theirs, a, b, rivalSteps);
        resume();
        const interrupted = atStep(ownStep, resume, () => BODIES[own](a, b));
        const rival = finish() as { stopped: boolean; notes: unknown[] };
        const outcome = [a.value, b.value, ...takeNotes(), ...rival.notes].join(" ");
        assert.ok(outcomes.includes(outcome), `${outcome}, at the rival's step ${rivalSteps} and own step ${ownStep}`);
        stopped ||= rival.stopped;
        if (!interrupted) break;
      }
    }
    assert.ok(rivalSteps > 2);
  };
}

await cases({
  "two writers of the same cells": interleave("raiseBoth", "raiseBoth", "2 2"),
  "write skew": interleave("claim", "claim", "1 0", "0 1"),
  "a reader beside a stopped writer": interleave("compare", "raiseBoth", "1 1"),
  "a writer beside a stopped reader": interleave("raiseBoth", "compare", "1 1"),
  "a writer beside a stopped rollback": interleave("raiseBoth", "failHalfway", "1 1"),
  "a rollback beside a stopped writer": interleave("failHalfway", "raiseBoth", "1 1"),
  ...(hasFastPath && {
    "a fast writer beside a stopped software one": interleave("raiseBoth", "raiseBothInSoftware", "2 2"),
    "a fast reader beside a stopped software writer": interleave("compare", "raiseBothInSoftware", "1 1"),
    "a software writer beside a stopped fast one": interleave("raiseBothInSoftware", "raiseBoth", "2 2"),
  }),

  "the clock wraps between two reads"() {
    const [a, b] = makeCells(2);
    runInSoftware(a, b);
    wrapClockAfter(1);
    atomic {
      const first = a.value;
      meanwhile();
      unnoticed.note([first, b.value]);
    }
    finish();
    same(takeNotes(), [isOptimistic ? [1, 1] : [0, 0]]);
  },
});
