// The worker's end of `startWorker`.
import type { MessagePort } from "node:worker_threads";
import type { Assignment } from "../platform.js";
import { nodeModule } from "./modules.js";

const flush = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((resolve) => stream.write("", resolve));

export function takeAssignment(): Assignment {
  const { job, port } = nodeModule("worker_threads").workerData as { job: unknown; port: MessagePort };
  return {
    job,
    flush: () => Promise.all([flush(process.stdout), flush(process.stderr)]),
    report: (message) => port.postMessage(message),
    origin: new (nodeModule("async_hooks").AsyncLocalStorage)<string>(),
  };
}
