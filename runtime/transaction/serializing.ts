// An attempt can turn serial where it stands, and back. Its logs keep their lengths, so its scopes keep their marks.
import { Cause, Clock, Flag, RESTART, restart, tx } from "../descriptor.js";
import { bufferWrites, refreshBufferReads, swapBufferWrites } from "../engines/buffer-logs.js";
import type { Engine } from "../engines/engine.js";
import { htm, htmHandOver, htmHoldsLock } from "../engines/htm.js";
import { writes } from "../engines/redo.js";
import { selected } from "../engines/selection.js";
import { after, held, unlock } from "../engines/sequence-lock.js";
import { hasStored, serial, storeInPlace, takeBackStores, takeOverStore } from "../engines/serial.js";
import { avoidFastPath } from "./contention.js";
import { engine, isSoftware, useEngine } from "./current.js";
import { rethrowRestart } from "./progress.js";

/** Takes the lock, after which nothing can conflict. Returns the engine that the attempt was on. */
export function serialize(): Engine {
  rethrowRestart();
  const origin = engine;
  if (origin === serial) return origin;
  // It began after a collection that was cut short, and could not allocate. The next attempt finishes that.
  if (tx.epoch & 1) restart(Cause.Conflict);
  guardLock(turnSerial, origin);
  return origin;
}

/** Lets go of the lock again, if the attempt can do without it. */
export function unserialize(origin: Engine): void {
  if (origin !== serial && !(tx.flags & (Flag.Doomed | Flag.Irrevocable))) guardLock(turnBack, origin);
}

/** For work that takes the lock in mid-attempt, where no engine would know how to let go of it. */
export function guardLock<A, R>(work: (argument: A) => R, argument: A): R {
  try {
    return work(argument);
  } catch (error) {
    if (error === RESTART) throw error;
    // With no call, which would overflow the stack again.
    tx.flags |= Flag.Doomed | Flag.Torn;
    tx.cause = Cause.NeedsSerial;
    tx.snapshot = Clock.Never;
    throw error;
  }
}

function turnSerial(origin: Engine): void {
  if (!isSoftware(origin)) {
    htmHandOver(takeOverStore);
    useEngine(serial);
  } else {
    if (origin.lock() === Clock.Never) restart(Cause.Conflict);
    useEngine(serial);
    storeInPlace(writes);
    swapBufferWrites();
  }
  tx.snapshot = held.since + 1;
  tx.flags |= Flag.OffFastPath;
}

function turnBack(origin: Engine): void {
  if (isSoftware(origin)) {
    swapBufferWrites();
    takeBackStores(writes);
    refreshBufferReads();
    origin.resume(after(held.since));
    useEngine(origin);
    tx.snapshot = Clock.Never;
    unlock(held.since);
  } else if (!hasStored() && bufferWrites.length === 0) {
    useEngine(htm);
    tx.flags &= ~Flag.OffFastPath;
    tx.snapshot = unlock(held.since);
  }
}

/** For what needs to tell one read from another, which the fast path cannot. */
export function leaveFastPath(): void {
  rethrowRestart();
  // From software too, so that a site which always comes here loses no more than its first attempt.
  if (selected.fastPath) avoidFastPath(tx.site);
  if (engine !== htm) return;
  if (tx.touched || htmHoldsLock()) restart(Cause.Unsupported);
  useEngine(selected.fallback);
  engine.begin();
  tx.snapshot = Clock.Never;
  tx.flags |= Flag.OffFastPath;
}
