// How the end of a thread comes to be known.
import type { Threads } from "../platform.js";
import { nodeModule } from "./modules.js";
import { isMainThread } from "./threads.js";

const { readlinkSync, statSync } = nodeModule("fs");

/**
 * Node reports an exit once it has joined the thread, and Bun from the thread's last moments. Deno reports one as soon as
 * `terminate` is called, and lets the worker run on until it gets back to its event loop.
 */
export const exitProves: Threads["exitProves"] = process.versions.deno
  ? "nothing"
  : process.versions.bun
    ? "thread"
    : "family";

export function onWorkerExit(listener: (threadId: number) => void): void {
  process.on("worker", (worker) => {
    // The id reads -1 once the worker has stopped.
    const id = worker.threadId;
    worker.prependOnceListener("exit", () => listener(id));
  });
}

/** What Linux calls this worker's thread. It is 0 on other systems, and for the main thread, which outlives the rest. */
export function ownTask(): number {
  try {
    return isMainThread || process.platform !== "linux" ? 0 : Number(readlinkSync("/proc/thread-self").split("/")[2]);
  } catch {
    return 0;
  }
}

export function hasEnded(task: number): boolean {
  const exists = (path: string): boolean => statSync(path, { throwIfNoEntry: false }) !== undefined;
  try {
    // Without /proc, every thread would seem to be gone.
    return !exists(`/proc/self/task/${task}`) && exists("/proc/thread-self");
  } catch {
    return false;
  }
}

export function expectTermination(): void {
  if (exitProves !== "nothing") return;
  // A terminated worker runs none of these.
  process.removeAllListeners("exit");
  process.exit(1);
}

export function onOwnExit(listener: () => void): void {
  process.prependOnceListener("exit", listener);
}

/** If a listener of the program's is still to come, it is not called. */
export function afterOwnExit(listener: () => void): void {
  if (isMainThread) return;
  const last = (): void => void (process.listeners("exit").at(-1) === last && listener());
  const moveToEnd = (): void => void process.off("exit", last).on("exit", last);
  moveToEnd();
  process.on("newListener" as string, (event: unknown, added: unknown) => {
    if (event === "exit" && added !== last) queueMicrotask(moveToEnd);
  });
}
