import type { Member } from "./team.js";

/** The values of an application's flags, by letter. */
export type Flags<Letter extends string> = Readonly<Record<Letter, number>>;

/** One of the eight programs. Only `work` is timed. */
export interface Application<Letter extends string = string, State = unknown> {
  /** What each flag means. */
  readonly flags: Readonly<Record<Letter, string>>;
  /** Named settings of the flags. */
  readonly inputs: Readonly<Record<string, Flags<Letter>>>;
  /** Generates the input. Every thread gets the result: shared objects and buffers themselves, the rest as a copy. */
  prepare(flags: Flags<Letter>, seed: number): State;
  /** Runs on every thread. */
  work(state: State, member: Member): void;
  /** Throws unless the answer is right, and says what it has checked. */
  verify(state: State): string;
}
