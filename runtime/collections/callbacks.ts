import { callee } from "../calls/callee.js";
import { describe } from "../errors.js";

/** Refuses what a transaction could not call, even if there is no element to call it for. */
export function checked<F extends (...args: never[]) => unknown>(callback: F, method: string, thisArg?: unknown): F {
  if (typeof callback !== "function") throw new TypeError(`${describe(callback)} is not a function`);
  callee(callback, `${method}() of a shared collection`);
  return thisArg === undefined ? callback : (callback.bind(thisArg) as F);
}
