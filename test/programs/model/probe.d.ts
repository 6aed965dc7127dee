// test/model/inside/probe.js stands for this in the model's bundle.

export type Event =
  | "begin"
  | "enter"
  | "leave"
  | "undo"
  | "read"
  | "write"
  | "exposed"
  | "irrevocable"
  | "ready"
  | "end"
  | "open"
  | "saw";

export const probe: {
  /** Adds to the history. It is no call of vouched code, so the attempt is not validated. */
  record: (event: Event, a?: number, b?: number) => void;
  /** A scheduling point, for an access that the model does not see by itself. */
  step: () => void;
};

/** The one buffer of the user's own, which every thread has. */
export const userBuffer: SharedArrayBuffer;
/** Makes the thread's next transaction begin with a collection. */
export function collectNext(): void;
/** Commits nothing, but takes as many entries of the trail as the longest fast transaction. */
export function padTrail(): void;
/** Lets other threads allocate in this one's block, after the next collection. */
export function leaveNursery(): void;
