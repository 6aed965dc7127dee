// node trial.js <module> <workload>: prints the bytes that one operation allocates on the JavaScript heap.
import { pathToFileURL } from "node:url";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { Operations } from "../operations.js";

const WARM_UP_MS = 400;
const OPERATIONS = 100_000;

/** The growth of the heap, plus all that was collected meanwhile. */
function bytesAllocatedBy(work) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  work();
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return bytes;
}

const [module, name] = process.argv.slice(2);
const workload = (await import(pathToFileURL(module))).workloads[name];
const operations = new Operations(workload.open(workload.create()), 1);
operations.rate(WARM_UP_MS);
function work() {
  for (let done = 0; done < OPERATIONS; done += 500) operations.run(500);
}
// Code that V8 compiles late goes on the heap too, and spoils one span.
console.log(Math.min(bytesAllocatedBy(work), bytesAllocatedBy(work)) / OPERATIONS);
