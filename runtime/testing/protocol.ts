// What `explore` and its workers say to each other.
import type { MessagePort } from "node:worker_threads";
import type { Packed } from "../threads/packing.js";
import type { Outcome } from "../threads/protocol.js";

/** The `workerData` of a worker, under this key. */
export const SEAT = "ts-atomic/testing";

export interface Seat {
  readonly thread: number;
  readonly port: MessagePort;
  readonly scheduler: SharedArrayBuffer;
  readonly board: SharedArrayBuffer;
  readonly maxSteps: number;
}

/** Where a worker finds a function. */
export interface Export {
  readonly module: string;
  readonly name: string;
}

/** A worker's part in one run. */
export interface Part extends Export {
  readonly threads: number;
  readonly args: Packed<readonly unknown[]>;
  /** Those in any thread's arguments. Nothing else could tell a worker which of its buffers is which of another's. */
  readonly buffers: readonly SharedArrayBuffer[];
}

/** In JavaScript that runs, counted from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The call that led there, as far out as the stack was followed. */
  readonly from?: Position;
}

export interface Output {
  readonly kind: "output";
  /** Among all that the threads of the run have printed. */
  readonly order: number;
  readonly stream: "stdout" | "stderr";
  readonly chunk: string | Uint8Array;
}

export type Message =
  | Output
  /** Ahead of the first use of its number. They count from 0. */
  | { readonly kind: "position"; readonly position: Position }
  | { readonly kind: "ended"; readonly outcome: Outcome; readonly hasShared: boolean }
  /** The run is over before the thread is. */
  | { readonly kind: "halted"; readonly isTooLong: boolean }
  /** It cannot take part. The outcome is the error that says why. */
  | { readonly kind: "refused"; readonly outcome: Outcome };
