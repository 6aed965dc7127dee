// Makes each outermost transaction a step.
import { Flag, tx } from "../../descriptor.js";
import { bufferReads, bufferWrites } from "../../engines/buffer-logs.js";
import { reads, writes } from "../../engines/redo.js";
import { selected } from "../../engines/selection.js";
import { hasStored } from "../../engines/serial.js";
import { cells } from "../../memory/heap.js";
import { contention } from "../../transaction/contention.js";
import { observed } from "../../transaction/observer.js";
import { current } from "./turns.js";

/** Enough to tell one step from another. */
const MOST_COMPARED = 256;

const attempt = { isRerun: false, hasSlept: false };

export function noteSleep(): void {
  attempt.hasSlept = true;
}

function valuesRead(): string {
  let text = "";
  for (let i = Math.max(reads.length - MOST_COMPARED, 0); i < reads.length; i++) {
    text += `${reads.places[i]}=${cells[reads.places[i]]} `;
  }
  for (let i = Math.max(bufferReads.length - MOST_COMPARED, 0); i < bufferReads.length; i++) {
    text += `${bufferReads.places[i]}:${bufferReads.bits[i] & bufferReads.masks[i]} `;
  }
  return text;
}

function begins(): void {
  const { turns } = current;
  if (turns === undefined || turns.isBetweenAttempts) return;
  // How often a transaction runs again depends on the engine, so that is never a point.
  if (!attempt.isRerun) turns.step();
  else if (attempt.hasSlept) turns.resume();
  attempt.isRerun = attempt.hasSlept = false;
  // Even a serial attempt then logs its reads.
  contention.mayWait = true;
}

function ends(): void {
  const { turns } = current;
  if (turns === undefined || turns.isBetweenAttempts) return;
  if (tx.flags & Flag.Doomed && !(tx.flags & Flag.Async)) return;
  const hasWritten = writes.length > 0 || bufferWrites.length > 0 || hasStored();
  if (hasWritten || tx.touched || tx.flags & Flag.UsedBuffers) turns.saw(valuesRead(), hasWritten);
}

function reruns(prepare: () => void): void {
  const { turns } = current;
  if (turns === undefined || turns.isBetweenAttempts) return prepare();
  turns.isBetweenAttempts = true;
  attempt.hasSlept = false;
  try {
    prepare();
  } finally {
    turns.isBetweenAttempts = false;
  }
  attempt.isRerun = true;
}

export function observeTransactions(): void {
  // The fast path begins without a call, and has heuristics that go by real time. Other threads may still take it.
  selected.fastPath = false;
  observed.by = { begins, ends, reruns };
}
