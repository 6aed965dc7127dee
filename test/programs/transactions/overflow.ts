// The stack can run out anywhere, the runtime's own steps included.
import assert from "node:assert/strict";
import { cases, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath, makeCells } from "../support/cells.js";
import { action, finish } from "../support/schedule.js";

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

/** Each extra argument takes a word of the stack, so the end is met at another point of the step. */
function overflowsAt(padding: number, step: () => unknown): void {
  const error = thrownBy(() => Reflect.apply(descend, undefined, [step, ...Array<number>(padding).fill(0)]));
  assert.ok(error instanceof RangeError, String(error));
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

  "while a transaction opens or closes"() {
    const [a, b] = makeCells(2);
    for (let padding = 0; padding < 24; padding++) {
      overflowsAt(padding, () => raiseBoth(a, b));
      checkEqualAndUsable(a, b);
    }
  },

  "in an access outside a block"() {
    const [a, b, lone] = makeCells(3);
    for (let padding = 0; padding < 24; padding++) {
      overflowsAt(padding, () => lone.value++);
      checkEqualAndUsable(a, b);
    }
  },

  async "with no later transaction in this thread"() {
    const [a, b] = makeCells(2);
    for (let padding = 0; padding < 8; padding++) {
      readBoth(a, b);
      overflowsAt(padding, () => raiseBoth(a, b));
      await Promise.resolve();
      const [first, second] = finish() as number[];
      same(first, second);
    }
  },
});
