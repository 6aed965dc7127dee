import { AtomicError, describe } from "../errors.js";
import { handHeapTo, requireSharing } from "../host.js";

/** Gives the heap to a new Web Worker whose entry point calls `joinHeap`. Node's workers need no such step. */
export function shareHeap<W extends { postMessage(message: unknown): void }>(worker: W): W {
  requireSharing("shareHeap()");
  if (typeof worker?.postMessage !== "function" || !("terminate" in worker)) {
    throw new AtomicError("BAD_ARGUMENT", `shareHeap() takes a Worker, not ${describe(worker)}.`);
  }
  handHeapTo(worker);
  return worker;
}
