// What a profiled process leaves for the command that reports on it.

/** The environment variable with the folder to save in. */
export const PROFILE_FOLDER = "TS_ATOMIC_PROFILE";
/** The one with the id of the process that started the program, and will end it if it cannot answer a signal. */
export const PROFILE_PARENT = "TS_ATOMIC_PROFILE_PARENT";

export const SAVE_INTERVAL_MS = 200;

/** Comes between the id of a variable and its name. */
export const VARIABLE_NAME = "\n";

export interface BlockName {
  readonly name: string;
  /** `src/bank.ts:12:3`. The rows that stand for no block of the program have none. */
  readonly place?: string;
}

/** Why an attempt was abandoned as a conflict. */
export type Reason =
  /** Something that it read or wrote was written meanwhile. */
  | "write"
  /** An async transaction gave way to one that had lost on the same place before. */
  | "turn"
  /** A write to a cell that it had not read, with the same entry in the fast path's signature as one that it had. */
  | "signature"
  /** A write to a buffer, which changed nothing that it had read on the fast path. */
  | "buffers"
  /** A write to a cell with the same ownership record as one that it had read. */
  | "orec"
  /** The lock was released with no list of what had been written. */
  | "unlisted"
  /** More was committed than the trail has room for. */
  | "overrun"
  /** A write that ended a fast attempt, where not all of the one's stores or of the other's reads are known. */
  | "unconfirmed"
  | "collection"
  /** It ran out of patience with other threads. */
  | "busy"
  | "unknown";

export type Wait = "lock" | "crowd" | "collector";

export type Subject =
  | { readonly block: BlockName }
  | { readonly block: BlockName; readonly reason: Reason; readonly data?: string; readonly rival?: BlockName }
  | { readonly block: BlockName; readonly wait: Wait; readonly rival?: BlockName };

/** The figures of a block. */
export const enum Figure {
  FastCommits,
  SoftwareCommits,
  SerialCommits,
  NestedCommits,
  Conflicts,
  Capacity,
  /** Its path could not do what it asked. */
  Unsupported,
  HeapFull,
  Retries,
  Exceptions,
  UsefulMs,
  WastedMs,
  WaitingMs,
  AsleepMs,
  Count,
}

/** The figures of a conflict or a wait. */
export const enum Loss {
  Times,
  Ms,
  /** For a buffer, the range of bytes that it has happened in. The end is 0 if there is none. */
  Start,
  End,
}

export interface Row {
  readonly subject: Subject;
  /** Rows of different threads can have the same subject. */
  readonly thread: number;
  readonly figures: readonly number[];
}

export interface Recording {
  readonly pid: number;
  readonly engine: string;
  readonly elapsedMs: number;
  readonly rows: readonly Row[];
  /** Whether some rows found no room. */
  readonly isPartial: boolean;
  /** The signals that would have ended the process, but that now wait for its event loop. */
  readonly heldSignals: readonly string[];
}
