// Any call can overflow the stack, those that an engine makes while it holds the lock included.
import { Clock } from "../descriptor.js";
import { rollBackBuffers } from "./buffer-logs.js";
import type { Engine } from "./engine.js";
import { orecs } from "./orecs.js";
import { redo, writeBack } from "./redo.js";
import { held, unlockIfHeld } from "./sequence-lock.js";
import { leaveCommit } from "./tl2.js";
import { notifyWaiters, nudgeWaiters } from "./waiters.js";

/** Ends an attempt that stopped at any point, with all of its stores or none. It can itself be cut short and run again. */
export function letGo(engine: Engine): void {
  if (held.since !== Clock.Never) {
    if (redo.isWritingBack) writeBack();
    else {
      rollBackBuffers(0);
      engine.rollback(0);
    }
  }
  if (orecs.inUse) leaveCommit();
  engine.abort();
  unlockIfHeld();
  // The commit may have stopped before it looked for sleepers.
  nudgeWaiters();
  notifyWaiters();
}
