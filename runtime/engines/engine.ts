import type { Counter } from "../memory/layout.js";

/** Tells which cells belong to objects that a scope made. */
export type Spared = (at: number) => boolean;

/** One way to run an attempt. Cells travel on the bus. `load` and `store` restart the transaction when they cannot go on. */
export interface Engine {
  readonly commits: Counter;
  begin(): void;
  load(at: number): void;
  store(at: number): void;
  /** Whether all that was read is one consistent snapshot. Fenced, so that something may get out on the strength of it. */
  validate(): boolean;
  /** After `false`, the caller rolls back and aborts. */
  commit(): boolean;
  /** Opens a nested scope, and returns what `rollback` needs to undo it. The whole attempt is 0. */
  checkpoint(): number;
  /** Undoes the stores since a checkpoint, except that those to spared cells take effect. */
  rollback(checkpoint: number, spared?: Spared): void;
  /** After a rollback, leaves the places that were read, and their values, in the read logs. False if it cannot. */
  listReads(): boolean;
  /** Ends an attempt that has been rolled back. */
  abort(): void;
}

/** An engine that keeps its stores to itself until the commit. It also validates and writes back the buffer logs. */
export interface SoftwareEngine extends Engine {
  /** The last time at which all that was read is known to have been current. `validate` moves it to the present. */
  snapshot(): number;
  /** Takes the lock, with memory at rest and all that was read still current. Returns the time, or `Clock.Never`. */
  lock(): number;
  /** Under the lock: takes what is in memory now for what was read, and `time` for the snapshot. */
  resume(time: number): void;
  /** A quick look at the reads from an index on. It is only a hint, since others may be committing. */
  seemsCurrent(from: number): boolean;
}
