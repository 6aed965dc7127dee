// All that the core of the runtime needs from Node.
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { getEnvironmentData, setEnvironmentData, threadId } from "node:worker_threads";

export { threadId };

/** What a thread hands down to every worker that it starts, by whatever means. */
export interface Inheritance {
  readonly version: number;
  readonly buffer: SharedArrayBuffer;
  /** The index of the starting thread's slot. */
  readonly parent: number;
}

const KEY = "ts-atomic";

export const inherited = getEnvironmentData(KEY) as Inheritance | undefined;

export function bequeath(inheritance: Inheritance): void {
  setEnvironmentData(KEY, inheritance);
}

export function environmentVariable(name: string): string | undefined {
  return process.env[name] || undefined;
}

/** Whether the processor may reorder plain loads with loads, or stores with stores. x86 does neither. */
export const weaklyOrdered: boolean = process.arch !== "x64" && process.arch !== "ia32";

/** Reports the end of each worker that this thread starts, however it ends. */
export function onWorkerExit(listener: (threadId: number) => void): void {
  process.on("worker", (worker) => {
    // The id reads -1 once the worker has stopped.
    const id = worker.threadId;
    worker.prependOnceListener("exit", () => listener(id));
  });
}

export function onOwnExit(listener: () => void): void {
  process.once("exit", listener);
}

/** Compiled modules name themselves by `import.meta.url` or by `__filename`. */
export function moduleUrl(module: string): string {
  return /^[a-z]{2,}:/i.test(module) ? module : pathToFileURL(module).href;
}

export function loadModuleNow(module: string): void {
  const url = moduleUrl(module);
  createRequire(url)(fileURLToPath(url));
}
