// All that the core of the runtime needs from Node.
import { nodeModule } from "./node-module.js";

const { Buffer } = nodeModule("buffer");
const { fileURLToPath, pathToFileURL } = nodeModule("url");
const { readlinkSync, statSync } = nodeModule("fs");
const { BroadcastChannel, getEnvironmentData, receiveMessageOnPort, setEnvironmentData } = nodeModule("worker_threads");

export const { isMainThread, threadId } = nodeModule("worker_threads");
export const { isDate, isProxy } = nodeModule("util/types");

/** What a thread hands down to every worker that it starts, by whatever means. */
export interface Inheritance {
  readonly version: number;
  readonly buffer: SharedArrayBuffer;
  /** The id of the starting thread. */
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

/** None of these replaces a lone surrogate. */
type Encoding = "latin1" | "utf16le" | "hex";

export function textFrom(buffer: SharedArrayBuffer, start: number, bytes: number, encoding: Encoding): string {
  return Buffer.from(buffer, start, bytes).toString(encoding);
}

export function textInto(
  buffer: SharedArrayBuffer,
  start: number,
  bytes: number,
  encoding: Encoding,
  text: string,
): void {
  Buffer.from(buffer, start, bytes).write(text, encoding);
}

/** Reports the end of each worker that this thread starts, however it ends. */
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

/** Whether a thread has ended for certain. Unlike `onWorkerExit`, it needs no event loop, and any thread can ask. */
export function hasEnded(task: number): boolean {
  const exists = (path: string): boolean => statSync(path, { throwIfNoEntry: false }) !== undefined;
  try {
    // Without /proc, every thread would seem to be gone.
    return !exists(`/proc/self/task/${task}`) && exists("/proc/thread-self");
  } catch {
    return false;
  }
}

export interface Broadcast<Message> {
  /** To the threads that have already opened the channel. It arrives even if this one dies at once. */
  send(message: Message): void;
  /** Hears what has been sent so far, without waiting for the event loop. */
  catchUp(): void;
}

export function openBroadcast<Message>(name: string, hear: (message: Message) => void): Broadcast<Message> {
  const channel = new BroadcastChannel(name);
  channel.unref();
  channel.onmessage = (event): void => hear((event as { data: Message }).data);
  // Kept until it has been heard, since the stack may overflow in between.
  let next: { message: unknown } | undefined;
  return {
    send: (message) => channel.postMessage(message),
    catchUp(): void {
      for (; (next ??= receiveMessageOnPort(channel as never)); next = undefined) hear(next.message as Message);
    },
  };
}

/** Does not keep the thread alive. */
export function later(ms: number, work: () => void): void {
  setTimeout(work, ms).unref();
}

const keeper = { isWanted: false, workers: 0, timer: undefined as NodeJS.Timeout | undefined };

function updateKeeper(): void {
  const isNeeded = keeper.isWanted && (threadId !== 0 || keeper.workers > 0);
  if (isNeeded) return void (keeper.timer ??= setInterval(() => {}, 2 ** 30));
  clearInterval(keeper.timer);
  keeper.timer = undefined;
}

process.on("worker", (worker) => {
  keeper.workers++;
  updateKeeper();
  worker.once("exit", () => {
    keeper.workers--;
    // The wake-up from its last commit may still be on its way.
    if (keeper.timer !== undefined) setTimeout(updateKeeper, 10);
  });
});

/** A pending `Atomics.waitAsync` does not keep a thread alive. This does, while another thread could end the wait. */
export function keepAliveForThreads(isWanted: boolean): void {
  keeper.isWanted = isWanted;
  updateKeeper();
}

/** Ahead of the program's own listeners. */
export function onOwnExit(listener: () => void): void {
  process.prependOnceListener("exit", listener);
}

/** Reports that this worker is ending, once the program's own listeners have heard. If one is still to come, it does not. */
export function afterOwnExit(listener: () => void): void {
  if (isMainThread) return;
  const last = (): void => void (process.listeners("exit").at(-1) === last && listener());
  const moveToEnd = (): void => void process.off("exit", last).on("exit", last);
  moveToEnd();
  process.on("newListener" as string, (event: unknown, added: unknown) => {
    if (event === "exit" && added !== last) queueMicrotask(moveToEnd);
  });
}

let emptyJob: (() => void) | undefined;

/**
 * A WeakRef holds its object until the current job ends, which in a thread that never yields is never. Draining the
 * microtask queue of another context counts as that end, and runs nothing of the program's.
 */
export function loosenWeakRefs(): void {
  if (emptyJob === undefined) {
    const vm = nodeModule("vm");
    const [script, context] = [new vm.Script(""), vm.createContext({}, { microtaskMode: "afterEvaluate" })];
    emptyJob = (): void => void script.runInContext(context);
  }
  emptyJob();
}

export const javaScriptBytes = (): number => nodeModule("v8").getHeapStatistics().used_heap_size;

let gc = (globalThis as { gc?: () => void }).gc;

/** Runs V8's own collector, which cannot know that a small handle keeps much of the shared heap alive. */
export function collectJavaScript(): void {
  // The flag belongs to the process, so another thread may turn it off in between.
  for (let tries = 0; gc === undefined && tries < 8; tries++) {
    const v8 = nodeModule("v8");
    v8.setFlagsFromString("--expose-gc");
    gc = nodeModule("vm").runInNewContext("globalThis.gc") as typeof gc;
    v8.setFlagsFromString("--no-expose-gc");
  }
  loosenWeakRefs();
  gc?.();
}

/** Compiled modules name themselves by `import.meta.url` or by `__filename`. */
export function moduleUrl(module: string): string {
  return /^[a-z]{2,}:/i.test(module) ? module : pathToFileURL(module).href;
}

/** A file beside the runtime's own. There is none once a bundler has moved the runtime. */
export function ownFile(name: string): URL | undefined {
  const own = import.meta.url as string | undefined;
  return own?.endsWith("/runtime/core.js") ? new URL(name, own) : undefined;
}

export function loadModuleNow(module: string): void {
  // There a module's URL is that of the whole bundle, whose top level must not run again.
  if (ownFile(".") === undefined) throw new Error("A bundle cannot load a module on demand.");
  const url = moduleUrl(module);
  nodeModule("module").createRequire(url)(fileURLToPath(url));
}

export function warn(what: string, error: unknown): void {
  process.emitWarning(what, { type: "AtomicWarning", detail: error instanceof Error ? error.stack : String(error) });
}
