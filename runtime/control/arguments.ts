// The checks that the functions of this folder have in common.
import { tx } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";

export function requireFunction(value: unknown, api: string): void {
  if (typeof value !== "function")
    throw new AtomicError("BAD_ARGUMENT", `${api}() takes a function, not ${describe(value)}.`);
}

export function requireTransaction(api: string): void {
  if (tx.depth !== 0) return;
  throw new AtomicError("NO_TRANSACTION", `${api}() was called outside any transaction. Put it in an atomic block.`);
}
