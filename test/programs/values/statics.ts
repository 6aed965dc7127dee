// Two threads load a class at once. The first is held in a static initialiser, and then ends it as the argument says.
import { once } from "node:events";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { configure } from "ts-atomic";
import type { Orders, Signal } from "./slow-static.js";

const [RUNS, GO]: Signal[] = [0, 1];

if (isMainThread) {
  const outcome = process.argv[2] as Orders["then"] | "stall";
  if (outcome === "stall") configure({ stallMs: 20 });
  const signals = new Int32Array(new SharedArrayBuffer(8));
  const start = (then: string): Worker => new Worker(new URL(import.meta.url), { workerData: { signals, then } });
  start(outcome);
  Atomics.wait(signals, RUNS, 0);
  const second = start("return");
  const result = new Promise((resolve) => second.on("message", (message) => message !== "loading" && resolve(message)));
  await once(second, "message");
  // Time for the second to reach the initialiser. The right result does not depend on it, but a wrong one does.
  await (outcome === "stall" ? result : Promise.race([result, new Promise((resolve) => setTimeout(resolve, 150))]));
  Atomics.store(signals, GO, 1);
  Atomics.notify(signals, GO);
  console.log(await result, Atomics.load(signals, RUNS));
} else {
  parentPort?.postMessage("loading");
  const loaded = import("./slow-static.js").then(({ Slow }) => Slow.run);
  parentPort?.postMessage(await loaded.catch((error: Error) => error.message));
}
