// What a transaction calls to force a schedule, and to tell how often it ran.
import { pure } from "ts-atomic";
import { disguise, keep, resume, suspend } from "./rival.js";

export { action, finish, takeNotes } from "./rival.js";

export const meanwhile = pure(resume);
export const pause = pure(suspend);

/** Keeps an event even if the attempt is rolled back. */
export const note = pure(keep);

/** A `pure` call validates the attempt, and takes a writer off the fast path. These do neither. */
export const unnoticed: { meanwhile: () => boolean; note: (event: unknown) => void } = {
  meanwhile: disguise(resume),
  note: disguise(keep),
};
