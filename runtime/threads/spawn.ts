import { UNKNOWN_MODULE } from "../contract/abi.js";
import { AtomicError, describe } from "../errors.js";
import { advice, moduleUrl, requireSharing, startWorker } from "../host.js";
import type { Running } from "../platform/platform.js";
import { discard, pack } from "./packing.js";
import { failureToSend, type Job, type Outcome, settle } from "./protocol.js";
import { isMain, starterFor } from "./starters.js";
import { stopAtSafePoint } from "./stopping.js";

export interface Thread<R> extends Promise<R> {
  /** Ends the worker between two transactions. The promise then rejects with TERMINATED, unless it has settled. */
  terminate(): Promise<void>;
}

const exported = new WeakMap<object, { module: string; exportName: string }>();

/** Compiled code tells where a worker will find a function. */
export function spawnable<F>(fn: F, module: string = UNKNOWN_MODULE, exportName: string): F {
  if (typeof fn === "function") exported.set(fn, { module: moduleUrl(module), exportName });
  return fn;
}

/** In a worker, tells whether the running code was started by the load of the worker's module. */
export const loading: { module(): string | undefined } = { module: () => undefined };

function describeJob(fn: unknown, args: unknown[]): Job {
  const module = loading.module();
  if (module !== undefined) {
    throw new AtomicError(
      "BAD_SPAWN",
      `spawn() was called while a worker loaded ${module}, so each worker would start another. ` +
        "Move the spawned function and its shared classes to a module that does not spawn as it loads, " +
        `or put the call under ${advice.mainThreadOnly}.`,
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
  return { ...found, isMain: isMain(found.module), args: pack(args) };
}

function start(job: Job): Running {
  try {
    return startWorker(starterFor(job.module, job.exportName), job, job.exportName);
  } catch (cause) {
    discard(job.args);
    throw failureToSend(cause, `spawn(${job.exportName})`);
  }
}

/** Runs an exported top-level function in a new worker. Shared objects pass by reference. */
export function spawn<A extends unknown[], R>(fn: (...args: A) => R, ...args: A): Thread<Awaited<R>> {
  requireSharing("spawn()");
  const job = describeJob(fn, args);
  const worker = start(job);
  worker.onEnd(() => discard(job.args));
  const result = (worker.report as Promise<Outcome>).then(settle) as Promise<Awaited<R>>;

  return Object.assign(result, {
    terminate(): Promise<void> {
      // Whoever ends a thread need not also handle its rejection.
      result.catch(() => undefined);
      return worker.terminate(() => stopAtSafePoint(worker.threadId));
    },
  });
}
