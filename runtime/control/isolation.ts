// Three ways to step out of a transaction's isolation.
import { callee } from "../calls/callee.js";
import { RuntimeSite } from "../contract/abi.js";
import { tx } from "../descriptor.js";
import { bufferWrites } from "../engines/buffer-logs.js";
import { mark } from "../marks.js";
import { transact } from "../transaction/attempt.js";
import {
  becomeIrrevocable,
  branches,
  publish,
  runApart,
  runBeforeCommit,
  withCertainty,
} from "../transaction/certainty.js";
import { engine, isSoftware } from "../transaction/current.js";
import { narrowJournal } from "../transaction/journal.js";
import { flushOutput } from "../transaction/output.js";
import { forgetReads, readMarks, scopes } from "../transaction/scopes.js";
import { leaveFastPath, serialize } from "../transaction/serializing.js";
import { sharedReads, stretch } from "../transaction/shared-reads.js";
import { requireFunction } from "./arguments.js";
import { requireLastStretch } from "./async-wrappers.js";

/** Runs `body` exactly once, unchecked. From then on the transaction holds the lock, and cannot restart. */
export function irrevocable<R>(body: () => R): R {
  requireFunction(body, "irrevocable");
  if (tx.depth === 0) return body();
  // A handler runs exactly once as it is, and the transaction around it must stay free to restart.
  if (tx.certain === 0) {
    requireLastStretch();
    becomeIrrevocable();
    // It would be printed whether the transaction commits or throws, and belongs ahead of what the body prints.
    flushOutput();
    for (let depth = 1; depth <= tx.depth; depth++) scopes[depth].output = 0;
  }
  branches.open = 0;
  narrowJournal();
  const { uncheckedDepth } = tx;
  tx.uncheckedDepth = tx.depth;
  try {
    return body();
  } finally {
    tx.uncheckedDepth = uncheckedDepth;
  }
}

const runChecked = <R>(body: () => R): R => callee(body, "openNested")();

function runAndPublish<R>(body: () => R): R {
  const result = runChecked(body);
  withCertainty(() => {
    runBeforeCommit(scopes[tx.depth]);
    const handlers = publish(scopes[tx.depth]);
    if (handlers.length > 0) runApart(() => handlers);
  });
  return result;
}

/** Runs `body` as a transaction that commits at once, whatever becomes of the one around it. */
export function openNested<R>(body: () => R): R {
  requireFunction(body, "openNested");
  if (tx.depth === 0) return transact(RuntimeSite.Open, runChecked, body, undefined, undefined);
  leaveFastPath();
  // A redo log merges the writes to one word, so the child's bytes could not be told from the parent's.
  if (isSoftware(engine) && bufferWrites.length !== 0) serialize();
  narrowJournal();
  return transact(RuntimeSite.Open, runAndPublish, body, undefined, undefined);
}

/** Grows with every store to shared data, since a store after a checkpoint gets a new entry. */
const storeMark = (): number => engine.checkpoint() + bufferWrites.checkpoint();

/** What `body` reads never conflicts later, and never ends a wait, unless it writes shared data too. */
export function untracked<R>(body: () => R): R {
  requireFunction(body, "untracked");
  if (tx.depth === 0) return transact(RuntimeSite.Open, runChecked, body, undefined, undefined);
  leaveFastPath();
  const marks = readMarks();
  const stores = storeMark();
  try {
    return callee(body, "untracked")();
  } finally {
    // A store that rests on a stale read could lose an update, or break a collection.
    if (storeMark() === stores) {
      if (sharedReads.length > marks.sharedReads) stretch.hasLostTrack = true;
      forgetReads(marks);
    }
  }
}

[irrevocable, openNested, untracked].forEach((api) => mark(api));
