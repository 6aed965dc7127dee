// What `spawn` and its worker say to each other.
import { AtomicError } from "../errors.js";
import { pack, type Packed, unpack } from "./packing.js";

export interface Job {
  readonly module: string;
  readonly exportName: string;
  /** Whether the module is the one that the process started with. */
  readonly isMain: boolean;
  readonly args: Packed<unknown[]>;
}

export type Outcome =
  | { readonly returned: Packed<unknown> }
  /** A clone of an Error keeps its message and stack, but not its name or own properties. */
  | { readonly threw: Packed<unknown>; readonly name?: string; readonly properties?: Packed<object> };

export function failure(error: unknown): Outcome {
  if (!(error instanceof Error)) return { threw: pack(error) };
  return { threw: pack(error), name: error.name, properties: pack({ ...error }) };
}

export function settle(outcome: Outcome): unknown {
  if ("returned" in outcome) return unpack(outcome.returned);
  const error = unpack(outcome.threw);
  if (error instanceof Error && outcome.properties !== undefined) {
    if (outcome.name === "AtomicError") Object.setPrototypeOf(error, AtomicError.prototype);
    if (error.name !== outcome.name) Object.defineProperty(error, "name", { value: outcome.name, writable: true });
    Object.assign(error, unpack(outcome.properties));
  }
  throw error;
}

/** What to throw when the arguments of a call did not get to its worker. */
export function failureToSend(cause: unknown, call: string): unknown {
  if ((cause as Error).name !== "DataCloneError") return cause;
  return new AtomicError(
    "NOT_SHAREABLE",
    `An argument of ${call} cannot go to another thread: ${(cause as Error).message} ` +
      "Pass shared objects, and data that structuredClone accepts.",
    { cause },
  );
}
