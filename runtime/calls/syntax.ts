// Small adapters for syntax in which a barrier or a check cannot stand by itself.
import { isSharedView, privateCopy } from "../buffers/index.js";
import { active } from "../descriptor.js";
import { describe } from "../errors.js";
import { markMembers } from "../marks.js";
import { callee } from "./callee.js";

/** The check on a call. What is no function fails only once the arguments have been evaluated, as in JavaScript. */
export function callable(fn: unknown, place: string): unknown {
  return typeof fn === "function" ? callee(fn, place) : notCallable(fn, place);
}

const notCallable = (value: unknown, place: string) => (): never => {
  throw new TypeError(`What is called at ${place} is not a function, but ${describe(value)}`);
};

/** Gives an anonymous function the name that it would take from a computed key. */
export function named<F extends object>(fn: F, key: PropertyKey): F {
  const value = typeof key !== "symbol" ? String(key) : key.description === undefined ? "" : `[${key.description}]`;
  return Object.defineProperty(fn, "name", { value });
}

/** For accessors of a literal that a later spread may have replaced, always with data, which must not get their mark. */
export function markAccessors<T extends object>(owner: T, ...keys: PropertyKey[]): T {
  return markMembers(
    owner,
    ...keys.filter((key) => Object.getOwnPropertyDescriptor(owner, key)?.writable === undefined),
  );
}

class Sink {
  constructor(private readonly write: (value: unknown) => void) {}

  set value(value: unknown) {
    this.write(value);
  }
}

/** A target for a destructuring pattern. */
export const sink = (write: (value: unknown) => void): Sink => new Sink(write);

/** What to spread, or take apart by an object pattern, in place of a value. */
export const readable = (value: unknown): unknown => (active() && isSharedView(value) ? privateCopy(value) : value);

/** Checks the method that `using` will call. */
export function disposable<T>(value: T, place: string): T {
  const { dispose } = Symbol as { dispose?: symbol };
  if (active() && dispose !== undefined) callee((value as Record<symbol, unknown> | undefined)?.[dispose], place);
  return value;
}
