// The rival keeps two cells equal, and changes both between a transaction's reads of them.
// Nothing may get out of an attempt that would see them differ.
import { atomically, pure, shared } from "ts-atomic";
import { cases, counted, isOptimistic, same, thrownBy } from "../support/cases.js";
import { Cell, leaveFastPath } from "../support/cells.js";
import { action, finish, meanwhile, note, takeNotes, unnoticed } from "../support/schedule.js";

const raiseBoth = action((a: Cell, b: Cell, inSoftware: boolean) => {
  atomic {
    if (inSoftware) leaveFastPath();
    a.value++;
    b.value++;
  }
});

@shared
class Pair {
  left: Cell | null = null;
  right: Cell | null = null;
  leftLabel = "";
  rightLabel = "";
}

const fillBoth = action((pair: Pair) => {
  atomic {
    pair.left = pair.right = new Cell();
    pair.leftLabel = pair.rightLabel = "filled";
  }
});

/** Runs a case with the rival on either path, and with `takePath` putting the case on either too. */
function torn(run: (a: Cell, b: Cell, takePath: () => void) => void): () => void {
  return () => {
    for (const rivalInSoftware of [false, true]) {
      for (const inSoftware of [false, true]) {
        const [a, b] = [new Cell(), new Cell()];
        takeNotes();
        raiseBoth(a, b, rivalInSoftware);
        run(a, b, () => void (inSoftware && leaveFastPath()));
        finish();
      }
    }
  };
}

function gap(a: Cell, b: Cell): number {
  const first = a.value;
  meanwhile();
  return b.value - first;
}

const descend = (steps: number): number => (steps === 0 ? 0 : 1 + descend(steps + 1));

/** What the attempt that commits has read. */
const settled = isOptimistic ? 1 : 0;

const printed: unknown[] = [];
function printedBy(body: () => void): unknown[] {
  const { write } = process.stdout;
  process.stdout.write = pure((text: unknown) => printed.push(text) > 0);
  try {
    body();
  } finally {
    process.stdout.write = write;
  }
  return printed.splice(0);
}

await cases({
  "no attempt even sees it": torn((a, b, takePath) => {
    atomic {
      takePath();
      unnoticed.note(gap(a, b));
    }
    same(takeNotes(), [0]);
  }),

  "nor does one see it in references"() {
    const pair = new Pair();
    fillBoth(pair);
    atomic {
      const first = pair.left;
      meanwhile();
      unnoticed.note(first === pair.right);
    }
    finish();
    same(takeNotes(), [true]);
  },

  "nor in strings"() {
    const pair = new Pair();
    fillBoth(pair);
    atomic {
      const first = pair.leftLabel;
      meanwhile();
      unnoticed.note(first === pair.rightLabel);
    }
    finish();
    same(takeNotes(), [true]);
  },

  "no result": torn((a, b, takePath) => {
    same(
      atomically(() => (takePath(), gap(a, b))),
      0,
    );
  }),

  "no exception": torn((a, b, takePath) => {
    const counts = counted(() => {
      atomic {
        takePath();
        if (gap(a, b) !== 0) throw new Error("torn");
      }
    });
    same(counts.exception, undefined);
  }),

  "no write": torn((a, b, takePath) => {
    const [cell, list] = [new Cell(), [] as number[]];
    atomic {
      takePath();
      list.push(a.value);
      cell.value += 10 + gap(a, b);
    }
    same([cell.value, list], [10, [settled]]);
  }),

  "no output": torn((a, b, takePath) => {
    const lines = printedBy(() => {
      atomic {
        takePath();
        console.log(`first ${a.value}`);
        console.log(`gap ${gap(a, b)}`);
      }
    });
    same(lines, [`first ${settled}\n`, "gap 0\n"]);
  }),

  "no endless loop": torn((a, b, takePath) => {
    let steps = 0;
    atomic {
      takePath();
      for (let left = gap(a, b); left !== 0; left++) steps++;
    }
    same(steps, 0);
  }),

  "no stack overflow": torn((a, b, takePath) => {
    same(
      atomically(() => (takePath(), descend(gap(a, b)))),
      0,
    );
  }),

  "an exception is not thrown on the strength of a stale read": torn((a, _, takePath) => {
    const error = thrownBy(() => {
      atomic {
        takePath();
        const seen = a.value;
        meanwhile();
        throw seen;
      }
    });
    same(error, settled);
  }),

  "unchecked code is not shown a stale read": torn((a, _, takePath) => {
    atomic {
      takePath();
      const seen = a.value;
      meanwhile();
      note(seen);
    }
    same(takeNotes(), [settled]);
  }),

  "a loop on a stale read is cut short": torn((a, _, takePath) => {
    let seen: number;
    atomic {
      takePath();
      seen = a.value;
      meanwhile();
      while (seen !== settled);
    }
    same(seen, settled);
  }),

  "catch never sees the restart": torn((a, b, takePath) => {
    atomic {
      takePath();
      try {
        gap(a, b);
      } catch (error) {
        unnoticed.note(error);
      }
      unnoticed.note("after");
    }
    same(takeNotes(), ["after"]);
  }),

  "finally neither sees nor swallows the restart": torn((a, b, takePath) => {
    const swallow = (): string => {
      try {
        gap(a, b);
      } finally {
        unnoticed.note("finally");
        // eslint-disable-next-line no-unsafe-finally
        return "swallowed";
      }
    };
    atomic {
      takePath();
      unnoticed.note(swallow());
    }
    same(takeNotes(), ["finally", "swallowed"]);
  }),

  "a handler around the block, or around an inner one, never sees the restart": torn((a, b, takePath) => {
    try {
      atomic {
        takePath();
        try {
          atomic {
            gap(a, b);
          }
        } catch {
          unnoticed.note("inner catch");
        }
      }
    } catch {
      note("outer catch");
    } finally {
      note("outer finally");
    }
    same(takeNotes(), ["outer finally"]);
  }),

  "each attempt starts from the same variables": torn((a, b, takePath) => {
    let local = 1;
    let captured = 1;
    const double = (): number => (captured *= 2);
    atomic {
      takePath();
      local += 10;
      double();
      gap(a, b);
    }
    same([local, captured], [11, 2]);
  }),

  "what a failed inner transaction read still counts": torn((a, _, takePath) => {
    const copy = new Cell();
    atomic {
      takePath();
      let seen: unknown;
      try {
        atomic {
          throw a.value;
        }
      } catch (value) {
        seen = value;
      }
      meanwhile();
      copy.value = seen as number;
    }
    same(copy.value, settled);
  }),
});
