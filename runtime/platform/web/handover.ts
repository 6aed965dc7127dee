// The first message of every worker that shares the heap. It must be in place before the core is evaluated, whose views
// of the heap are constants, so nothing here may import the core.
import type { Inheritance } from "../platform.js";
import type { Port } from "./scope.js";

export interface Handover {
  readonly inheritance: Inheritance;
  readonly family: Family;
  readonly threadId: number;
  /** 1 for a worker of the root's. */
  readonly generation: number;
  /** One word: a `Life`. */
  readonly life: Int32Array;
  /** For a `ToParent` and a `ToRoot`. The root is the thread that made the heap. */
  readonly parent: Port;
  readonly root: Port;
  readonly job: unknown;
}

/** What all threads of a heap have in common. */
export interface Family {
  readonly name: string;
  /** One word. */
  readonly lastThreadId: Int32Array;
}

export const enum Life {
  Starting,
  /** It has its handover, and holds its vital lock if it can. */
  Arrived,
  /** It has a slot in the heap, and may be in a transaction. */
  Running,
  /** Its report is on the way. */
  Reported,
  /** Terminated before it ran. */
  Cancelled,
}

export type ToParent = { readonly hasLock: boolean } | { readonly report: unknown };

export type ToRoot =
  /** The sender holds its vital lock. */
  { readonly hasLock: boolean } | { readonly child: number; readonly port: Port } | { readonly broadcast: unknown };

/** The message is an object with this one key. */
export const HANDOVER_KEY = "ts-atomic";

/** A bundler may give the entry point and the core a copy each of this module, so they meet at a global. */
const PLACE = Symbol.for("ts-atomic.handover");

export const receivedHandover = (): Handover | undefined => Reflect.get(globalThis, PLACE) as Handover | undefined;

export const keepHandover = (handover: Handover): void => void Reflect.set(globalThis, PLACE, handover);

/** The name of a Web Lock that a worker holds for life. The browser lets go of it only when the worker has stopped. */
export const vitalLock = (family: Family, threadId: number): string => `ts-atomic ${family.name} ${threadId}`;
