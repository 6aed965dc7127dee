// What instrumented code calls so that an attempt neither runs on when it is doomed nor holds the lock for long.
import { Cause, Flag, RESTART, restart, tx } from "../descriptor.js";
import { htmHoldsLock } from "../engines/htm.js";
import { isStopping } from "../engines/tickets.js";
import { engine } from "./current.js";

const POLL_INTERVAL = 4096;

/** Guards a `finally` block, which must not run for a restart. */
export const doomed = (): boolean => (tx.flags & Flag.Doomed) !== 0;

/** Opens a `catch` block, which must not see a restart. */
export function rethrowRestart(): void {
  if (tx.flags & Flag.Doomed) throw RESTART;
}

/** Once in each loop iteration, and in each function that could recurse. */
export function tick(): void {
  if (--tx.fuel < 0) poll();
}

/** Before native work that takes about as long as this many loop iterations. */
export function spend(iterations: number): void {
  tx.fuel -= Math.min(iterations, POLL_INTERVAL);
  tick();
}

export function poll(): void {
  tx.fuel = POLL_INTERVAL;
  if (tx.depth === 0) return;
  if (isStopping() && !(tx.flags & Flag.Irrevocable)) restart(Cause.Conflict);
  leaveInstrumentedCode();
}

/** Before work that has no bound on its duration, which the fast path cannot afford once it holds the lock. */
export function unbounded(): void {
  if (htmHoldsLock()) restart(Cause.Capacity);
}

/** Before a call of code that has no barriers. It may take any time, and must not be shown an inconsistent state. */
export function leaveInstrumentedCode(): void {
  rethrowRestart();
  unbounded();
  if (!engine.validate()) restart(Cause.Conflict);
}
