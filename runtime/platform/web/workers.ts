// Starting a worker, and handing it the heap.
import { AtomicError } from "../../errors.js";
import type { Messageable, Running, Starter, Threads } from "../platform.js";
import { watch } from "./deaths.js";
import { family, generation, introduce, legacy } from "./family.js";
import { type Handover, HANDOVER_KEY, Life, type ToParent } from "./handover.js";
import { type Failure, type Port, scope, type WebWorker } from "./scope.js";

/** Import maps do not apply in workers, so one could not find the runtime. */
export const ownStarter = (): Starter | undefined => undefined;
export const isMainModule: Threads["isMainModule"] = () => false;

function handOver(worker: WebWorker, job: unknown): { threadId: number; life: Int32Array; port: Port } {
  const [toParent, toRoot] = [new scope.MessageChannel(), new scope.MessageChannel()];
  const threadId = Atomics.add(family().lastThreadId, 0, 1) + 1;
  const life = new Int32Array(new SharedArrayBuffer(4));
  const [parent, root] = [toParent.port2, toRoot.port2];
  const handover: Handover = {
    inheritance: legacy(),
    family: family(),
    threadId,
    generation: generation + 1,
    life,
    parent,
    root,
    job,
  };
  worker.postMessage({ [HANDOVER_KEY]: handover }, [parent, root]);
  introduce(threadId, toRoot.port1);
  return { threadId, life, port: toParent.port1 };
}

const joined = new WeakSet<object>();

export function handHeapTo(worker: Messageable): void {
  if (!joined.has(worker)) handOver(worker as WebWorker, undefined);
  joined.add(worker);
}

/** The workers that this thread has given jobs, until they end. */
export const children = new Set<Child>();

class Child implements Running {
  readonly threadId: number;
  readonly report: Promise<unknown>;
  readonly ended: Promise<void>;

  readonly #life: Int32Array;
  #reject!: (error: unknown) => void;
  #resolveEnded!: () => void;
  /** Unknown until it says. */
  #hasLock: boolean | undefined;
  #isTerminated = false;

  constructor(
    private readonly worker: WebWorker,
    job: unknown,
    readonly name: string,
  ) {
    const { threadId, life, port } = handOver(worker, job);
    [this.threadId, this.#life] = [threadId, life];
    this.ended = new Promise((resolve) => (this.#resolveEnded = resolve));
    this.report = new Promise((resolve, reject) => {
      this.#reject = reject;
      port.onmessageerror = (): void => reject(this.#unreadable());
      port.onmessage = ({ data }): void => {
        const message = data as ToParent;
        if ("hasLock" in message) return this.#watch(message.hasLock);
        resolve(message.report);
        if (!this.#hasLock) this.#end();
      };
    });
    worker.addEventListener("error", (event) => this.#failToStart(event));
    children.add(this);
  }

  get isStarting(): boolean {
    return Atomics.load(this.#life, 0) === Life.Starting;
  }

  onEnd(listener: () => void): void {
    void this.ended.then(listener);
  }

  async terminate(prepare: () => Promise<void>): Promise<void> {
    const isCancelled = this.#cancel();
    if (!isCancelled) await prepare();
    this.worker.terminate();
    this.#isTerminated = true;
    // Without a lock, nothing will ever tell.
    if (isCancelled || this.#hasLock === false) this.#end();
    await this.ended;
  }

  /** Returns whether it will now never begin its job. */
  #cancel(): boolean {
    Atomics.compareExchange(this.#life, 0, Life.Starting, Life.Cancelled);
    Atomics.compareExchange(this.#life, 0, Life.Arrived, Life.Cancelled);
    return Atomics.load(this.#life, 0) === Life.Cancelled;
  }

  #watch(hasLock: boolean): void {
    this.#hasLock = hasLock;
    if (hasLock) void watch(family(), this.threadId).then(() => this.#end());
    else if (this.#isTerminated) this.#end();
  }

  #end(): void {
    children.delete(this);
    this.#resolveEnded();
    if (Atomics.load(this.#life, 0) === Life.Reported) return;
    this.#reject(new AtomicError("TERMINATED", `The worker for ${this.name} ended before it returned.`));
  }

  /** Once it runs, a worker reports its errors by itself. */
  #failToStart(event: Failure): void {
    if (!this.#cancel()) return;
    event.preventDefault();
    const problem =
      event.message ??
      "Its script could not be fetched. Check that the server has it, and sends it with the header " +
        "Cross-Origin-Embedder-Policy, as it does the page.";
    this.#reject(new AtomicError("BAD_SPAWN", `The worker for ${this.name} did not start. ${problem}`));
    this.worker.terminate();
    this.#end();
  }

  #unreadable(): AtomicError {
    const problem = `What ${this.name} returned or threw could not be read in this thread.`;
    return new AtomicError("NOT_SHAREABLE", `${problem} Use shared objects and plain data.`);
  }
}

/** A browser cannot tell that a timer was set as a module loaded, so this is what stops workers that breed. */
const MOST_GENERATIONS = 8;

export function startWorker(starter: Starter, job: unknown, name: string): Running {
  if (generation >= MOST_GENERATIONS) {
    throw new AtomicError(
      "BAD_SPAWN",
      `spawn(${name}) would nest workers over ${MOST_GENERATIONS} deep. If its module spawns when it is loaded, each ` +
        "worker starts another: move the function to a module of its own.",
    );
  }
  const worker = starter({}) as WebWorker;
  try {
    return new Child(worker, job, name);
  } catch (error) {
    worker.terminate();
    throw error;
  }
}
