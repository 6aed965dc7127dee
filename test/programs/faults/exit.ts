// The thread exits in the middle of a transaction, and its listeners go on using the heap.
import { irrevocable, onCommit } from "ts-atomic";
import { same } from "../support/cases.js";
import { isCommitting } from "./heap.js";
import { audit, Lane, makeStage, step } from "./world.js";

const stage = makeStage();
const diary = { entries: 0, commits: 0 };

process.on("exit", () => {
  same([stage.world.total, diary.entries, isCommitting()], [0, 0, false]);
  step(stage, "everything", Lane.Parent, () => onCommit(() => diary.commits++));
  same([stage.world.total, diary.commits], [1, 1]);
  audit(stage);
  console.log("The listener has committed\nAll cases passed");
});

step(stage, "everything", Lane.Parent, () => {
  diary.entries++;
  irrevocable(() => process.exit(0));
});
