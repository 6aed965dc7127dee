// A collection of the heap wakes the transactions that wait in `retry`, so one that came in a run would change its points.
import { cells } from "../memory/heap.js";
import { Cell } from "../memory/layout.js";
import { scheduleUpkeep } from "../transaction/upkeep.js";

const postponed = { runs: 0, collectAt: 0 };

/** A heap that is full is still collected. */
export async function withoutCollections<R>(run: () => Promise<R>): Promise<R> {
  if (postponed.runs++ === 0) [postponed.collectAt, cells[Cell.CollectAt]] = [cells[Cell.CollectAt], Infinity];
  try {
    return await run();
  } finally {
    if (--postponed.runs === 0 && cells[Cell.CollectAt] === Infinity) cells[Cell.CollectAt] = postponed.collectAt;
    scheduleUpkeep();
  }
}
