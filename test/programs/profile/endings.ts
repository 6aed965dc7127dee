// Commits three times, and then ends in the way that its argument names.
import { once } from "node:events";
import { writeSync } from "node:fs";
import { createServer } from "node:net";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { atomically, retry, root, shared } from "ts-atomic";

@shared
class Counter {
  value = 0;
}

const counter = root("counter", () => new Counter());
const [, , ending, name = "bump"] = process.argv;

function bump(): void {
  for (let i = 0; i < 3; i++) atomically(() => counter.value++, { name });
}

function ready(): void {
  bump();
  writeSync(1, "ready\n");
}

if (!isMainThread) {
  bump();
  parentPort?.postMessage("done");
  for (;;);
} else if (ending === "exit") {
  process.on("exit", () => (bump(), console.error("last words")));
  process.exit(7);
} else if (ending === "signal") {
  bump();
  process.kill(process.pid);
} else if (ending === "throw") {
  bump();
  throw new Error("uncaught");
} else if (ending === "terminate") {
  const worker = new Worker(new URL(import.meta.url));
  await once(worker, "message");
  await worker.terminate();
} else if (ending === "stuck") {
  bump();
  await atomically(async () => void (counter.value < 9 && retry()));
} else if (ending === "blocked") {
  ready();
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
} else {
  const server = createServer().listen(0, "127.0.0.1", ready);
  // It outlasts the time that a blocked program is given.
  if (ending === "graceful") process.once("SIGINT", () => setTimeout(() => server.close(), 1500));
}
