// The stack can run out anywhere, the runtime's own steps included.
import assert from "node:assert/strict";
import { atomically } from "ts-atomic";
import { cases, isRefusal, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells } from "../support/cells.js";
import { action, finish } from "../support/schedule.js";
import { atStep } from "../support/steps.js";

const readBoth = action((a: Cell, b: Cell) => {
  atomic {
    return [a.value, b.value];
  }
});

function raiseBoth(a: Cell, b: Cell): void {
  atomic {
    a.value++;
    b.value++;
  }
}

function descend(step: () => unknown): number {
  step();
  return descend(step) + 1;
}

/** Extra arguments take a word of the stack each, which fills the gaps between one frame and the next. */
const PADDINGS = Array.from({ length: 16 }, (_, words) => Array<number>(16 - words).fill(0));

/** Tries a step with no stack left, and then with ever more, until it has often succeeded. */
function climbFromTheEnd(step: () => unknown): void {
  let [successes, overflows] = [0, 0];
  const climb = (): void => {
    try {
      climb();
    } catch {
      // This is the deepest frame.
    }
    for (let i = 0; i < PADDINGS.length && successes < 100; i++) {
      try {
        Reflect.apply(step, undefined, PADDINGS[i]);
        successes++;
      } catch {
        overflows++;
      }
    }
  };
  climb();
  assert.ok(successes === 100 && overflows > 0);
}

/** Throws what an overflow would, at one step of the runtime. Gives false if there is no such step. */
function overflowsAt(step: number, body: () => unknown): boolean {
  const overflow = new RangeError("Maximum call stack size exceeded");
  try {
    return atStep(step, () => assert.fail(overflow), body);
  } catch (error) {
    // Only the second leaves it open whether the transaction has committed.
    if (error !== overflow) isRefusal(error, "LIMIT", /all of its writes or none/);
    return true;
  }
}

/** This thread's next transaction stands alone, and the other thread sees it. */
function checkEqualAndUsable(a: Cell, b: Cell): void {
  const before = a.value;
  raiseBoth(a, b);
  readBoth(a, b);
  same(finish(), [before + 1, before + 1]);
}

await cases({
  "inside a transaction"() {
    const [a, b] = makeCells(2);
    const error = thrownBy(() => {
      atomic {
        descend(() => a.value++);
      }
    });
    assert.ok(error instanceof RangeError);
    same(a.value, 0);
    checkEqualAndUsable(a, b);
  },

  "among nested transactions, under one that catches it"() {
    const [a, b] = makeCells(2);
    const nest = (): void => {
      atomic {
        a.value++;
        nest();
      }
    };
    atomic {
      leaveFastPath();
      try {
        nest();
      } catch {
        raiseBoth(a, b);
      }
    }
    same(a.value, 1);
    checkEqualAndUsable(a, b);
  },

  "while a transaction opens, runs or closes"() {
    const [a, b] = makeCells(2);
    for (const step of [() => raiseBoth(a, b), () => atomically(() => a.value - b.value), () => atomically(() => 0)]) {
      // Frames change as V8 optimises, and with them the call that overflows first.
      for (const warmUp of [0, 1000, 3000, 20_000]) {
        for (let i = 0; i < warmUp; i++) step();
        climbFromTheEnd(step);
        checkEqualAndUsable(a, b);
      }
    }
  },

  "in an access outside a block"() {
    const [a, b, lone] = makeCells(3);
    climbFromTheEnd(() => lone.value++);
    checkEqualAndUsable(a, b);
  },

  async "with no later transaction in this thread"() {
    const [a, b] = makeCells(2);
    // A call overflows before it acts, which is at the even steps.
    for (let step = 0, overflowed = true; overflowed; step += 2) {
      readBoth(a, b);
      overflowed = overflowsAt(step, () => raiseBoth(a, b));
      await Promise.resolve();
      const [first, second] = finish() as number[];
      same(first, second);
    }
  },
});
