// A waiter keeps the process alive for as long as a worker could wake it, and no longer.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { atomically, pack, retry, unpack } from "ts-atomic";
import { Box } from "./store.js";

const reaches = (box: Box, n: number): Promise<unknown> =>
  atomically(async () => (box.n === n ? console.log(n) : retry()));

if (isMainThread) {
  const box = new Box();
  const first = reaches(box, 1);
  setImmediate(() => (box.n = 1));
  await first;
  new Worker(process.argv[1], { workerData: pack(box) }).unref();
  await reaches(box, 2);
  void reaches(box, 3);
} else {
  unpack<Box>(workerData).n = 2;
}
