// node trial.js <module> <workload> <threads>: prints the operations a second of all the threads together.
// The threads never pause. The main one sleeps, and reads their counts at both ends of one window.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { pack, unpack } from "ts-atomic";
import { Operations } from "../operations.js";
import { spansFor } from "./spans.js";
import { verify } from "./verify.js";

const BATCH = 500;
// Each thread has a gauge of its own, long enough to share no cache line.
const GAUGE_BYTES = 256;
const [PHASE, COUNT] = [0, 1];
const [WAITING, RUNNING, STOPPED] = [0, 1, 2];

const [module, name, threads] = process.argv.slice(2);
const workload = (await import(pathToFileURL(module))).workloads[name];

function work({ data, gauge, seed }) {
  const operations = new Operations(workload.open(unpack(data)), seed);
  parentPort.postMessage("ready");
  Atomics.wait(gauge, PHASE, WAITING);
  while (Atomics.load(gauge, PHASE) === RUNNING) {
    operations.run(BATCH);
    Atomics.store(gauge, COUNT, operations.count);
  }
}

function announce(gauges, phase) {
  for (const gauge of gauges) {
    Atomics.store(gauge, PHASE, phase);
    Atomics.notify(gauge, PHASE);
  }
}

async function readAfter(ms, gauges) {
  await sleep(ms);
  return { time: performance.now(), count: gauges.reduce((sum, gauge) => sum + Atomics.load(gauge, COUNT), 0) };
}

async function oversee() {
  const data = workload.create();
  const gauges = Array.from({ length: Number(threads) }, () => new Int32Array(new SharedArrayBuffer(GAUGE_BYTES)));
  const workers = gauges.map((gauge, i) => {
    const workerData = { data: pack(data), gauge, seed: i + 1 };
    return new Worker(new URL(import.meta.url), { argv: process.argv.slice(2), workerData });
  });
  const all = (event) => Promise.all(workers.map((worker) => once(worker, event)));
  const { warmUpMs, measuredMs } = spansFor(gauges.length);

  await all("message");
  announce(gauges, RUNNING);
  const first = await readAfter(warmUpMs, gauges);
  const last = await readAfter(measuredMs, gauges);
  announce(gauges, STOPPED);
  await all("exit");

  const streams = gauges.map((gauge, i) => ({ seed: i + 1, count: gauge[COUNT] }));
  verify(name, workload.values(data), streams);
  return ((last.count - first.count) / (last.time - first.time)) * 1000;
}

if (isMainThread) console.log(await oversee());
else work(workerData);
