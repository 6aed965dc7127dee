// How ts-atomic/testing follows the outermost transactions of a thread, which it keeps off the fast path.

export interface Observer {
  /** Ahead of an attempt, or of a stretch of an async one. The thread holds nothing. */
  begins(): void;
  /** Ahead of the commit or the rollback, while the logs are full. */
  ends(): void;
  /** Must call `prepare`, after which the same transaction begins again. */
  reruns(prepare: () => void): void;
}

export const observed = { by: undefined as Observer | undefined };
