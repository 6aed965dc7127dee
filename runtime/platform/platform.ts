// All that the runtime needs from outside the language. node/ serves Node, Bun and Deno, and web/ serves browsers.

export interface Platform extends Process, Memory, Waiting, Threads, Brands {}

export interface Process {
  /** Where this copy of the runtime is, for messages. */
  ownLocation(): string;
  environmentVariable(name: string): string | undefined;
  /** Compiled modules name themselves by a URL, by a path, or by their name in a bundle. */
  moduleUrl(module: string): string;
  loadModuleNow(module: string): void;
  /** One of Node's, if there are any. */
  builtInModule(name: string): unknown;
  /** A call of the console that shows later what this one would show now. Undefined if that is nothing. */
  freezeConsoleCall(method: string, args: unknown[], caller: Caller, snapshotOf: Snapshot): ConsoleCall | undefined;
  warn(what: string, error: unknown): void;
  readonly advice: Advice;
}

export type ConsoleCall = readonly [method: string, ...args: unknown[]];
/** A stack trace begins below this function. */
export type Caller = (...args: never[]) => unknown;

/** An ordinary copy of a shared object. Undefined for any other. */
export type Snapshot = (value: object, depth: number) => unknown;

/** The parts of messages that differ. */
export interface Advice {
  /** How a worker comes to share the heap. */
  readonly joinHeap: string;
  /** How it says that it is meant not to. */
  readonly ownHeap: string;
  readonly mainThreadOnly: string;
  /** What becomes of `spawn` without a bundler. */
  unbundled(exportName: string): string;
  readonly reserveMore: string;
  readonly raiseLimits: string;
}

export interface Memory {
  /** How much of the heap's address space to ask for, unless told otherwise. */
  readonly usualReservation: number;
  /** Where nothing can be shared, an ArrayBuffer stands in. */
  reserveBuffer(bytes: number): SharedArrayBuffer;
  /** Throws if threads cannot share memory here. */
  requireSharing(what: string): void;
  /** Whether the processor may reorder plain loads with loads, or stores with stores. */
  readonly weaklyOrdered: boolean;
  textFrom(buffer: SharedArrayBuffer, start: number, bytes: number, encoding: Encoding): string;
  textInto(buffer: SharedArrayBuffer, start: number, bytes: number, encoding: Encoding, text: string): void;
  /** How much JavaScript's own heap holds, and how much it may. */
  javaScriptBytes(): number;
  javaScriptLimit(): number;
  /** Runs JavaScript's own collector if it can, which does not know that a small handle may keep much alive. */
  collectJavaScript(): void;
  /** A WeakRef holds its object until the current job ends. This ends that hold sooner, if it can. */
  loosenWeakRefs(): void;
}

/** None of these replaces a lone surrogate. */
export type Encoding = "latin1" | "utf16le" | "hex";

export interface Waiting {
  /** `Atomics.wait` for about a millisecond at most. A thread that may not block spins. */
  doze(words: Int32Array, index: number, value: number, ms: number): void;
  /** `Atomics.wait` for any length of time. It may return early, and throws where the thread must not block. */
  block(words: Int32Array, index: number, value: number, ms: number): void;
  /** `Atomics.waitAsync`. It does not keep the thread alive. */
  whenNotified(words: Int32Array, index: number, value: number): Promise<unknown>;
  /** `Atomics.notify`, which `whenNotified` hears too. */
  notify(words: Int32Array, index: number): void;
  /** Keeps the thread alive while another thread could notify it. */
  keepAliveForThreads(isWanted: boolean): void;
  /** Does not keep the thread alive. */
  later(ms: number, work: () => void): void;
  delay(ms: number): Promise<unknown>;
}

export interface Threads {
  readonly isMainThread: boolean;
  /** No two threads of a heap ever have the same. */
  readonly threadId: number;
  readonly inherited: Inheritance | undefined;
  bequeath(inheritance: Inheritance): void;
  /** For a worker that the program has started by itself. */
  handHeapTo(worker: Messageable): void;
  /** For a module that no bundler's plugin has spoken for. Undefined unless the runtime is in files of its own. */
  ownStarter(): Starter | undefined;
  isMainModule(url: string): boolean;
  /** `name` is for messages. */
  startWorker(starter: Starter, job: unknown, name: string): Running;
  openBroadcast<Message>(name: string, hear: (message: Message) => void): Broadcast<Message>;

  /** Reports the end of each worker that this thread starts, however it ends. It may do so more than once. */
  onWorkerExit(listener: (threadId: number) => void): void;
  /** What is certain to have stopped by then: the worker and its own workers, the worker, or nothing yet. */
  readonly exitProves: "family" | "thread" | "nothing";
  /** What the operating system calls this thread, or 0. */
  ownTask(): number;
  /** Whether a thread has ended for certain. It needs no event loop, and any thread can ask. */
  hasEnded(task: number): boolean;
  /** For a worker that waits to be terminated. Where that would not stop it, it ends itself. */
  expectTermination(): void;
  /** Ahead of the program's own listeners. */
  onOwnExit(listener: () => void): void;
  /** Reports that this worker is ending, once the program's own listeners have heard. It may not be called. */
  afterOwnExit(listener: () => void): void;
}

/** What a thread hands down to its workers. Every version of the runtime must be able to read the first two. */
export interface Inheritance {
  readonly version: number;
  readonly location: string;
  readonly buffer: SharedArrayBuffer;
  /** The id of the starting thread. */
  readonly parent: number;
}

export interface Messageable {
  postMessage(message: unknown): void;
}

/** Makes a `Worker` of the platform's. Node's must be given the options. */
export type Starter = (options: object) => Messageable;

/** A worker that has been given a job. */
export interface Running {
  readonly threadId: number;
  /** What it reports. Rejects if it ends first. */
  readonly report: Promise<unknown>;
  /** Called once it has ended, and can no longer come for its job. */
  onEnd(listener: () => void): void;
  /** Kills it once `prepare` is done, and resolves when it has ended. */
  terminate(prepare: () => Promise<void>): Promise<void>;
}

/** The same, as the worker sees it. */
export interface Assignment {
  readonly job: unknown;
  /** Throws if the message cannot be cloned. */
  report(message: unknown): void;
  /** Resolves when all that the worker has printed is out. */
  flush?(): Promise<unknown>;
  /** Rejects with an error that nobody caught, where that does not end the worker. */
  readonly interruption?: Promise<never>;
  /** Tells which module's loading the running code goes back to, across awaits and timers. */
  readonly origin?: { run<R>(url: string, load: () => R): R; getStore(): string | undefined };
}

export interface Broadcast<Message> {
  /** To the main thread at least. It arrives even if this one dies at once. */
  send(message: Message): void;
  /** Hears what has been sent so far without waiting for the event loop, if it can. */
  catchUp(): void;
}

/** What an object really is, whatever its prototype says. */
export interface Brands {
  /** Without this, `isProxy` is always false, and any object may be one. ordinary/stored.ts allows for that. */
  readonly knowsProxies: boolean;
  isProxy(value: unknown): boolean;
  isMap(value: unknown): boolean;
  isSet(value: unknown): boolean;
  isWeakMap(value: unknown): boolean;
  isWeakSet(value: unknown): boolean;
  isDate(value: unknown): boolean;
  isRegExp(value: unknown): boolean;
  isArrayBuffer(value: unknown): boolean;
  /** It may miss one. */
  isPromise(value: unknown): boolean;
  /** It never misses one. */
  mayBeGenerator(value: unknown): boolean;
}
