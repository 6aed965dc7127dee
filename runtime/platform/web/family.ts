// This thread's place among those that share a heap. Each has a port to the root, which outlives all the others.
import type { Broadcast, Inheritance } from "../platform.js";
import { reportExitAgain, watch } from "./deaths.js";
import { type Family, receivedHandover, type ToRoot } from "./handover.js";
import { isWorker, type Port } from "./scope.js";

const handover = receivedHandover();

export const isMainThread: boolean = !isWorker;
export const threadId: number = handover?.threadId ?? 0;
export const generation: number = handover?.generation ?? 0;
export const inherited: Inheritance | undefined = handover?.inheritance;

const own = { family: handover?.family, legacy: inherited, hear: undefined as ((message: never) => void) | undefined };

export function bequeath(inheritance: Inheritance): void {
  own.legacy = inheritance;
}

export const legacy = (): Inheritance => own.legacy as Inheritance;

export function family(): Family {
  return (own.family ??= { name: crypto.randomUUID(), lastThreadId: new Int32Array(new SharedArrayBuffer(4)) });
}

/** Gives the root its end of a new worker's port. */
export function introduce(child: number, port: Port): void {
  if (handover !== undefined) return handover.root.postMessage({ child, port } satisfies ToRoot, [port]);
  port.onmessage = ({ data }): void => {
    const message = data as ToRoot;
    if ("child" in message) return introduce(message.child, message.port);
    // A worker may outlive its parent by seconds, and so the root watches them all.
    if ("hasLock" in message) return void (message.hasLock && watch(family(), child));
    own.hear?.(message.broadcast as never);
    // Its death may have been heard of first, when there was no undoing its stores.
    reportExitAgain(child);
  };
}

/** A BroadcastChannel cannot carry a SharedArrayBuffer, so only the root hears. */
export function openBroadcast<Message>(_: string, hear: (message: Message) => void): Broadcast<Message> {
  own.hear = hear;
  return { send: (broadcast) => handover?.root.postMessage({ broadcast } satisfies ToRoot), catchUp() {} };
}
