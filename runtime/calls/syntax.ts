// Small adapters for syntax in which a barrier or a check cannot stand by itself.
import { isSharedView, privateCopy } from "../buffers/index.js";
import { active } from "../descriptor.js";
import { callee } from "./callee.js";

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
