// A method's arguments are converted here, once, and the native method is then given plain numbers.
import type { Callable } from "../marks.js";
import type { View } from "./views.js";

/** The transactional version of a method, called inside a transaction on a receiver of the right kind. */
export type ViewMethod = (view: View, native: Callable, args: unknown[]) => unknown;

/** ECMAScript's ToIntegerOrInfinity. */
export const toInteger = (value: unknown): number => Math.trunc(value as number) || 0;

/** An index that counts from the end if it is negative, kept within the array. */
export function position(value: unknown, length: number, absent: number): number {
  if (value === undefined) return absent;
  const index = toInteger(value);
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}
