// Registering handlers.
import { callee } from "../calls/callee.js";
import { tx } from "../descriptor.js";
import { exceeds, pastLimit, Share, SPLIT_IT } from "../limits.js";
import { mark } from "../marks.js";
import { type Handler, handlerMark, Moment, register } from "../transaction/handlers.js";
import { requireFunction, requireTransaction } from "./arguments.js";

function add(moment: Moment, handler: Handler): void {
  if (exceeds(handlerMark() + 1, Share.Handler)) {
    throw pastLimit(Share.Handler, "A transaction has registered over # handlers.", SPLIT_IT);
  }
  register(moment, handler);
}

/** Runs once the commit is certain and before it is visible, as part of the transaction. A throw vetoes the commit. */
export function beforeCommit(handler: () => void): void {
  requireFunction(handler, "beforeCommit");
  requireTransaction("beforeCommit");
  add(Moment.BeforeCommit, () => callee(handler, "beforeCommit")());
}

/** Runs once, after the commit, outside any transaction. Called outside one, it runs the handler now. */
export function onCommit(handler: () => void): void {
  requireFunction(handler, "onCommit");
  if (tx.depth === 0) handler();
  else add(Moment.Commit, handler);
}

/** Runs after each rollback of the innermost open transaction, or of one that it has committed into. */
export function onAbort(
  handler: (cause: "conflict" | "capacity" | "retry" | "exception" | (string & {})) => void,
): void {
  requireFunction(handler, "onAbort");
  requireTransaction("onAbort");
  add(Moment.Abort, handler);
}

[beforeCommit, onCommit, onAbort].forEach((api) => mark(api));
