// What the runtime tells a profiler. Every call is on a slow path, and a profiler keeps attempts off the shortest route.
import type { Cause, Flag } from "./descriptor.js";
import type { Engine } from "./engines/engine.js";
import type { Region } from "./engines/region.js";
import type { Counter } from "./memory/layout.js";

/** What keeps an attempt from going on. */
export const enum Stall {
  Lock,
  /** Busy threads take turns. */
  Crowd,
  /** This thread collects the heap. */
  Collector,
}

export interface AsyncOwner {
  readonly site: number;
}

/** One attempt of an async transaction. */
export interface AsyncAttempt {
  readonly owner: AsyncOwner;
  readonly depth: number;
  readonly fate: unknown;
  readonly conflicts: readonly { readonly target: object; readonly key: unknown }[];
}

export interface Tracer {
  /** Ahead of a synchronous scope, at any depth. */
  opens(site: number): void;
  /** An engine has begun an attempt, or a stretch of one. Returns flags to add to it. */
  begins(site: number, engine: Engine): Flag;
  /** The outermost scope has committed, and its journal is still full. */
  commits(path: Counter): void;
  /** A nested scope has come to its end, or any scope has thrown. */
  returns(depth: number, hasThrown: boolean): void;
  /** A scope is doomed, and its logs are still full. */
  loses(depth: number, engine: Engine): void;
  /** It has been rolled back, and is the one to run again. */
  abandoned(depth: number, cause: Cause): void;
  /** Must call `prepare`, after which that scope opens again. */
  reruns(prepare: () => void): void;

  starts(owner: AsyncOwner): void;
  /** Ahead of each stretch between two awaits. */
  enters(attempt: AsyncAttempt): void;
  /** After it, while the read logs are full. */
  leaves(attempt: AsyncAttempt, engine: Engine): void;

  /** The stores in the rescue log, from a row on, are about to be seen as those of the commit that begins at `time`. */
  publishes(time: number, row: number): void;
  /** A fast attempt cannot move its snapshot to `now`. */
  outdated(now: number): void;
  /** Makes a fast attempt's read of a user's buffer, where a plain load was not enough. */
  loadWord(region: Region, at: number, mask: number): number;
  /** Ahead of a read of that many bytes in a row. */
  copies(bytes: number): void;

  /** `round` is that of an attempt which will give up after some number of them. */
  stalls(on: Stall, round?: number): void;
  resumes(): void;
}

export const tracing = { by: undefined as Tracer | undefined };
