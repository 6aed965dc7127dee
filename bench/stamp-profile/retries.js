// Prints the attempts lost to conflicts, for each transaction.
import { stats } from "ts-atomic";
import { runObserved } from "./observed.js";

function totals() {
  const { commits, aborts } = stats();
  return { commits: commits.htm + commits.stm + commits.serial, conflicts: aborts.conflict };
}

let before;
await runObserved({
  onStart: () => (before = totals()),
  onEnd() {
    const after = totals();
    console.log((after.conflicts - before.conflicts) / (after.commits - before.commits));
  },
});
