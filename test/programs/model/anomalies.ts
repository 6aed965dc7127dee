// The eight anomalies of weakly isolated transactional memories, as Minh's thesis lists them. In most, one thread uses
// no block at all. test/model/scenarios.js has the outcomes that each may have.
import { probe, userBuffer } from "./probe.js";
import { Box, type Cell, findCells } from "./storages.js";

type Thread = (x: Cell, y: Cell) => void;

const saw = (a: number, b: number): void => probe.record("saw", a, b);

function setUnlessFlagged(x: Cell, flag: Cell): void {
  atomic {
    if (flag.value === 0) x.value = 1;
  }
}

/** It fails after its store, which an eager engine has by then made in place. */
function setAndFail(x: Cell, flag: Cell): void {
  try {
    atomic {
      setUnlessFlagged(x, flag);
      throw flag.value;
    }
  } catch {
    // Only the rollback matters.
  }
}

const raw = new Int32Array(userBuffer);

const anomalies: Record<string, Thread[]> = {
  "non-repeatable-read": [
    (x, y) => {
      let p: number, q: number;
      atomic {
        p = x.value;
        // The store keeps the compiler from dropping the second read.
        y.value = 0;
        q = x.value;
      }
      saw(p, q);
    },
    (x) => (x.value = 1),
  ],

  "lost-update": [
    (x) => {
      atomic {
        x.value++;
      }
    },
    (x) => (x.value = 100),
  ],

  "overlapped-writes": [
    (x, y) => {
      atomic {
        x.value = y.value = 1;
      }
    },
    (x, y) => saw(y.value, x.value),
  ],

  "speculative-lost-update": [
    (x, y) => (setAndFail(x, y), setUnlessFlagged(x, y)),
    (x, y) => ((x.value = 2), (y.value = 1)),
  ],

  "speculative-dirty-read": [
    (x, y) => (setAndFail(x, y), setUnlessFlagged(x, y)),
    (x, y) => x.value === 1 && (y.value = 1),
  ],

  // Once the flag is set, the buffer is the first thread's own, and it reads it raw.
  privatization: [
    (taken) => {
      atomic {
        taken.value = 1;
      }
      const first = raw[0];
      probe.step();
      saw(first, raw[0]);
    },
    (taken, count) => {
      atomic {
        if (taken.value === 0) count.value = ++raw[0];
      }
    },
  ],

  "privatization-of-an-object": [
    (head, node) => {
      atomic {
        head.box = null;
      }
      saw(node.value, node.value);
    },
    (head, node) => {
      atomic {
        if (head.box !== null) node.value++;
      }
    },
  ],

  publication: [
    (data, flag) => {
      data.box = new Box(1);
      atomic {
        flag.value = 1;
      }
    },
    (data, flag) => {
      let p: number, q: number;
      atomic {
        p = (data.box as Box).value;
        q = flag.value;
      }
      saw(p, q);
    },
  ],

  "zombie-execution": [
    (x, y) => {
      atomic {
        x.value++;
        y.value++;
      }
    },
    (x, y) => {
      atomic {
        const [p, q] = [x.value, y.value];
        while (p !== q);
      }
    },
  ],
};

export function prepareAnomalies(): (name: string, thread: number) => void {
  const [x, y] = findCells();
  return (name, thread) => anomalies[name][thread](x, y);
}
