// What a worker does with its first message, before the core is evaluated.
import { AtomicError } from "../../errors.js";
import { loadedCopy } from "../../one-copy.js";
import { type Handover, HANDOVER_KEY, keepHandover, Life, type ToParent, type ToRoot, vitalLock } from "./handover.js";
import { type Delivery, scope } from "./scope.js";

/** Keeps the worker's messages from its listeners. `release` delivers all but the first, and those that come later. */
export function holdMessages(): { readonly first: Promise<unknown>; release(): void } {
  const held: Delivery[] = [];
  let onFirst: (data: unknown) => void;
  const hold = (event: Delivery): void => {
    event.stopImmediatePropagation();
    if (held.push(event) === 1) onFirst(event.data);
  };
  scope.addEventListener("message", hold);
  return {
    first: new Promise((resolve) => (onFirst = resolve)),
    release(): void {
      scope.removeEventListener("message", hold);
      for (const { data, ports } of held.splice(0).slice(1)) {
        scope.dispatchEvent(new scope.MessageEvent("message", { data, ports: [...ports] }));
      }
    },
  };
}

/** Resolves to whether it got the lock. A browser may have no Web Locks, or deny them along with storage. */
function holdForLife(name: string): Promise<boolean> {
  return new Promise((resolve) => {
    const hold = (): Promise<never> => new Promise(() => resolve(true));
    void Promise.resolve(scope.navigator?.locks?.request(name, { mode: "exclusive" }, hold))
      .catch(() => undefined)
      .then(() => resolve(false));
  });
}

export async function arrive(message: unknown): Promise<Handover> {
  const handover = (message as Record<string, Handover | undefined> | null | undefined)?.[HANDOVER_KEY];
  if (handover === undefined) {
    throw new AtomicError(
      "BAD_CONFIG",
      "This worker waits for the heap, and its first message was something else. Call shareHeap(worker), from " +
        '"ts-atomic", before you post anything to it.',
    );
  }
  if (loadedCopy() !== undefined) {
    throw new AtomicError(
      "BAD_CONFIG",
      "This worker loaded ts-atomic before the heap had arrived, and so made a heap of its own. Its entry point must " +
        "reach the rest of the program only through import(), and the bundler must not hoist that: have it " +
        "build workers as ES modules.",
    );
  }
  Atomics.compareExchange(handover.life, 0, Life.Starting, Life.Arrived);
  const hasLock = await holdForLife(vitalLock(handover.family, handover.threadId));
  for (const port of [handover.parent, handover.root]) port.postMessage({ hasLock } satisfies ToParent & ToRoot);
  keepHandover(handover);
  return handover;
}

/** An error that is thrown gets to the parent's `error` event. A rejection would not. */
export function throwToParent(error: unknown): void {
  setTimeout(() => {
    throw error;
  });
}
