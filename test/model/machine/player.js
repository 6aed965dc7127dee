// A worker that plays one of the threads other than the main one.
import { setImmediate } from "node:timers/promises";
import { workerData } from "node:worker_threads";
import { equip, guarded, Thread } from "./thread.js";

const gear = equip(workerData.shared, workerData.self);
const { board, scheduler } = gear;
let thread;

function takePart() {
  scheduler.awaitTurn();
  if (!board.isLoading) return thread.play();
  thread = new Thread(gear);
  scheduler.finish();
}

for (let rounds = 1; ; rounds++) {
  guarded(gear, takePart);
  if (thread !== undefined) thread.machine.isOver = true;
  board.checkOut();
  if (rounds % 256 === 0) await setImmediate();
}
