// This thread's transaction. Every layer reads it, so it depends on none.
import { Overflow } from "./contract/abi.js";

export const enum Clock {
  /** Equal to no value of the clock. */
  Never = -1,
  /** The clock counts in 31 bits and wraps. */
  Mask = 0x7fffffff,
}

/** Reasons why an attempt cannot end by the shortest route. */
export const enum Flag {
  OffFastPath = 1 << 0,
  Nested = 1 << 1,
  /** An earlier attempt failed. */
  Rerun = 1 << 2,
  /** This attempt must not commit, even if someone swallows the signal that says so. */
  Doomed = Overflow.Flag,
  Journaled = 1 << 4,
  Allocated = 1 << 5,
  /** The attempt made a handle that the thread did not have. */
  MadeHandles = 1 << 6,
  HasOutput = 1 << 7,
  /** The logs of users' own shared buffers are not empty. */
  UsedBuffers = 1 << 8,
  /** The heap or the handles need looking after before the next attempt. */
  NeedsUpkeep = 1 << 9,
  /** The attempt is serial, and began with a collection. */
  Collected = 1 << 10,
  /** If the attempt finds no room in the heap, no other would. */
  LastChance = 1 << 11,
  HasHandlers = 1 << 12,
  /** The attempt is serial, and has done what a restart would do again. */
  Irrevocable = 1 << 13,
  /** The attempt is one stretch, between two awaits, of an async transaction. */
  Async = 1 << 14,
  /** The stack overflowed while the attempt took or released the lock. Only its rescue log tells what it has stored. */
  Torn = 1 << 15,
  /** A profiler has to hear of its end. */
  Traced = 1 << 16,
}

/** Why an attempt was abandoned. */
export const enum Cause {
  Conflict,
  /** Too many stores or too much time for the path that it was on. */
  Capacity,
  /** The fast path cannot do what was asked. */
  Unsupported,
  /** It called `retry`. What it has read is still good, so `orElse` can take this back. */
  Retry,
  /** It can only go on serially. */
  NeedsSerial,
  /** The heap is full. */
  NeedsRoom,
  /** The heap is full although it has just been collected. */
  StillNeedsRoom,
  /** Something must first be done outside any transaction. */
  Chore,
  /** The stack overflowed halfway through a collection's method. The innermost scope ends with that error. */
  HalfDone = Overflow.Cause,
}

/** The site of the runtime's own transactions, such as a lone field access. `stats` leaves them out. */
export const INTERNAL_SITE = 0;

/** The bits of `tx.waryDepth`. */
export const enum Wary {
  OfStaleBrands = 1 << 28,
  OfAwaits = 1 << 29,
}

export const tx = {
  /** Open scopes; 0 outside a transaction. */
  depth: 0,
  /** The depth at which a function that was vouched for was called. Checks and undo logs resume above it. */
  uncheckedDepth: 0,
  /**
   * The depth of a scope whose body is over but which is still open. Set ahead of `end`, as that very call can overflow
   * the stack. While it stays 1, the program is outside any transaction, and the last one awaits recovery.
   */
  closing: 0,
  /** The calls of vouched code that are open. It uses native methods where compiled code would use versions. */
  vouchedCalls: 0,
  /** The open calls of handlers that run under the lock, exactly once. They may call anything. */
  certain: 0,
  /** The depth of the innermost async transaction that is open, or 0. */
  asyncDepth: 0,
  /** Up to this depth, taking the address from a handle needs more than a load. It is 0 or more than any depth. */
  waryDepth: 0,
  flags: 0,
  /**
   * While the clock shows this value, a plain load is a valid transactional read. `Clock.Never` sends every read to
   * the engine, and so does a time with the sign bit set. Between transactions it is the time at which the fast path may begin without a fence.
   */
  snapshot: Clock.Never as number,
  /** The snapshot with which a fast attempt began. */
  start: 0,
  /** Loop iterations and calls left until the next poll. */
  fuel: 0,
  site: 0,
  /** `Word.Epoch` as the attempt began. Once that moves on, the addresses that the attempt holds may be recycled. */
  epoch: 0,
  /** Whether the attempt has come near shared data. One that has not commits without a fence. */
  touched: false,
  cause: Cause.Conflict as Cause,
};

/** Whether calls are checked, and writes to ordinary data logged. Instrumented code may also run when they are not. */
export const active = (): boolean => tx.depth !== tx.uncheckedDepth && tx.closing !== 1;

/** Unwinds a doomed attempt. Not an Error, whose stack trace would cost more than the attempt. */
export const RESTART: object = Object.freeze({ message: "ts-atomic is restarting a transaction" });

export function doom(cause: Cause): void {
  if (!(tx.flags & Flag.Doomed) || tx.cause === Cause.Retry) tx.cause = cause;
  tx.flags |= Flag.Doomed;
  tx.snapshot = Clock.Never;
}

export function restart(cause: Cause): never {
  doom(cause);
  throw RESTART;
}

export const isRetrying = (): boolean => (tx.flags & Flag.Doomed) !== 0 && tx.cause === Cause.Retry;

/** For a scope that has dealt with the cause by itself. */
export function reprieve(): void {
  tx.flags &= ~Flag.Doomed;
}
