// A built-in cannot be interrupted, so it pays beforehand for the time that it will take.
import { tx } from "../../descriptor.js";
import { isProxy } from "../../host.js";
import { tick } from "../../transaction/progress.js";

/** Counts work on so many elements as that many loop iterations. */
export function charge(elements: number): void {
  tx.fuel -= Math.min(elements, 1 << 20);
  tick();
}

/** The work that a value stands for, as far as that can be told without running its code. */
export function lengthOf(value: unknown): number {
  // Strings are processed many characters at a time.
  if (typeof value === "string") return value.length >> 3;
  return Array.isArray(value) && !isProxy(value) ? value.length : 0;
}
