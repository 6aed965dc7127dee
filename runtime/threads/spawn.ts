import type * as Threads from "node:worker_threads";
import { AtomicError, describe } from "../errors.js";
import { moduleUrl } from "../host.js";
import { nodeModule } from "../node-module.js";
import { discard, pack } from "./packing.js";
import { failureToSend, type Job, type Outcome, settle } from "./protocol.js";
import { starterFor } from "./starters.js";
import { stopAtSafePoint } from "./stopping.js";

const { realpathSync } = nodeModule("fs");
const { MessageChannel, receiveMessageOnPort } = nodeModule("worker_threads");

export interface Thread<R> extends Promise<R> {
  /** Ends the worker between two transactions. The promise then rejects with TERMINATED, unless it has settled. */
  terminate(): Promise<void>;
}

const exported = new WeakMap<object, { module: string; exportName: string }>();

/** Compiled code tells where a worker will find a function. */
export function spawnable<F>(fn: F, module: string, exportName: string): F {
  if (typeof fn === "function") exported.set(fn, { module: moduleUrl(module), exportName });
  return fn;
}

/** In a worker, tells whether the running code was started by the load of the worker's module. */
export const loading: { module(): string | undefined } = { module: () => undefined };

function isMainModule(url: string): boolean {
  try {
    return moduleUrl(realpathSync(process.argv[1])) === url;
  } catch {
    return false;
  }
}

function describeJob(fn: unknown, args: unknown[]): Job {
  const module = loading.module();
  if (module !== undefined) {
    throw new AtomicError(
      "BAD_SPAWN",
      `spawn() was called while a worker loaded ${module}, so each worker would start another. ` +
        "Move the spawned function and its shared classes to a module that does not spawn as it loads, " +
        'or put the call under if (isMainThread), from "node:worker_threads".',
    );
  }
  const found = typeof fn === "function" ? exported.get(fn) : undefined;
  if (found === undefined) {
    throw new AtomicError(
      "BAD_SPAWN",
      `spawn() was given ${describe(fn)}, which a worker cannot import. Pass an exported top-level function ` +
        "of a module compiled with ts-atomic, and give it what it needs as arguments.",
    );
  }
  return { ...found, isMain: isMainModule(found.module), args: pack(args) };
}

function start(job: Job, port: Threads.MessagePort): Threads.Worker {
  try {
    return starterFor(job.module, job.exportName)({ workerData: { job, port }, transferList: [port] });
  } catch (cause) {
    discard(job.args);
    throw failureToSend(cause, `spawn(${job.exportName})`);
  }
}

/** Runs an exported top-level function in a new worker. Shared objects pass by reference. */
export function spawn<A extends unknown[], R>(fn: (...args: A) => R, ...args: A): Thread<Awaited<R>> {
  const job = describeJob(fn, args);
  // A channel of its own leaves `parentPort` to the program.
  const { port1: port, port2 } = new MessageChannel();
  const worker = start(job, port2);
  const id = worker.threadId;

  const result = new Promise<Outcome>((resolve, reject) => {
    port.once("message", resolve);
    worker.once("error", reject);
    worker.once("exit", (code) => {
      const late = receiveMessageOnPort(port);
      port.close();
      discard(job.args);
      if (late !== undefined) return resolve(late.message as Outcome);
      reject(
        new AtomicError("TERMINATED", `The worker for ${job.exportName} ended, with code ${code}, before it returned.`),
      );
    });
  }).then(settle) as Promise<Awaited<R>>;

  return Object.assign(result, {
    async terminate(): Promise<void> {
      // Whoever ends a thread need not also handle its rejection.
      result.catch(() => undefined);
      await stopAtSafePoint(id);
      await worker.terminate();
    },
  });
}
