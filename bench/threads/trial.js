// node trial.js <module> <workload> <threads>: prints the operations a second of all the threads together.
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { pack, unpack } from "ts-atomic";
import { Operations } from "../operations.js";
import { verify } from "./verify.js";

const WARM_UP_MS = 300;
const MEASURED_MS = 400;

const [module, name, threads] = process.argv.slice(2);
const workload = (await import(pathToFileURL(module))).workloads[name];

/** Returns when every thread has called it as often as this one. */
function meet(arrivals, meeting) {
  Atomics.add(arrivals, 0, 1);
  while (Atomics.load(arrivals, 0) < meeting * Number(threads));
}

if (isMainThread) {
  const data = workload.create();
  const arrivals = new Int32Array(new SharedArrayBuffer(4));
  const workers = Array.from({ length: Number(threads) }, (_, i) => {
    const workerData = { data: pack(data), arrivals, seed: i + 1 };
    return new Worker(new URL(import.meta.url), { argv: process.argv.slice(2), workerData });
  });
  const streams = await Promise.all(workers.map(async (worker) => (await once(worker, "message"))[0]));
  verify(name, workload.values(data), streams);
  console.log(streams.reduce((sum, { rate }) => sum + rate, 0));
} else {
  const { data, arrivals, seed } = workerData;
  const operations = new Operations(workload.open(unpack(data)), seed);
  meet(arrivals, 1);
  operations.rate(WARM_UP_MS);
  meet(arrivals, 2);
  const rate = operations.rate(MEASURED_MS);
  parentPort.postMessage({ seed, rate, count: operations.count });
}
