// A browser sends no event when a worker ends, and `terminate` may let one run for seconds more. Its vital lock tells.
import { type Family, vitalLock } from "./handover.js";
import { scope } from "./scope.js";

export const exitListeners: ((threadId: number) => void)[] = [];

const dead = new Set<number>();
/** By then, all that a dead worker sent has arrived. */
const REMEMBERED_MS = 60_000;

export function reportExitAgain(threadId: number): void {
  if (dead.has(threadId)) for (const listener of exitListeners) listener(threadId);
}

/** Only for a worker that is known to have taken its lock. Resolves when it is dead, and the heap has heard. */
export async function watch(family: Family, threadId: number): Promise<void> {
  await scope.navigator?.locks?.request(vitalLock(family, threadId), { mode: "shared" }, () => {
    if (dead.has(threadId)) return;
    dead.add(threadId);
    setTimeout(() => dead.delete(threadId), REMEMBERED_MS);
    reportExitAgain(threadId);
  });
}
