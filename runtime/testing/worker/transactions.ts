// Makes each outermost transaction a step, and simulates the sleep of `retry`.
import { Flag, tx } from "../../descriptor.js";
import { bufferReads, bufferWrites } from "../../engines/buffer-logs.js";
import { reads, writes } from "../../engines/redo.js";
import { selected } from "../../engines/selection.js";
import { hasStored } from "../../engines/serial.js";
import { leaveQueue } from "../../engines/tickets.js";
import { cells, words } from "../../memory/heap.js";
import { Wake } from "../../memory/layout.js";
import { contention } from "../../transaction/contention.js";
import { observed } from "../../transaction/observer.js";
import { Action } from "../board.js";
import { current, type Turns } from "./turns.js";

/** Enough to tell one step from another. */
const MOST_COMPARED = 256;

const attempt = { isRerun: false, hasSlept: false };

/**
 * The runtime wakes a sleeper by the cells that it read, and those of a hash table differ from run to run. So here
 * every commit that writes wakes it. No buffer has this place.
 */
const ANY_COMMIT = -2;

export const wakeSleepers = (turns: Turns): void => void turns.notify(ANY_COMMIT, Infinity);

/** In place of `Atomics.wait` on the thread's own word. */
export function sleepInRetry(turns: Turns, word: number, due: number): boolean {
  // Others would wait for the holder of a ticket, which cannot run until they stop.
  leaveQueue();
  turns.hasShared = true;
  if (!attempt.hasSlept) turns.log(Action.Retry);
  else if (due === Infinity) turns.stage.board.addVainTurn(turns.stage.scheduler.script.points - 1);
  attempt.hasSlept = true;
  const wasWoken = turns.wait(ANY_COMMIT, due);
  if (wasWoken) words[word] = Wake.Woken;
  turns.useTurn();
  return wasWoken;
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
  attempt.hasSlept &&= attempt.isRerun;
  attempt.isRerun = false;
  // Even a serial attempt then logs its reads.
  contention.mayWait = true;
}

function ends(): void {
  const { turns } = current;
  if (turns === undefined || turns.isBetweenAttempts) return;
  if (tx.flags & Flag.Doomed && !(tx.flags & Flag.Async)) return;
  if (attempt.hasSlept) turns.log(Action.Step);
  attempt.hasSlept = false;
  const hasWritten = writes.length > 0 || bufferWrites.length > 0 || hasStored();
  if (hasWritten || tx.touched || tx.flags & Flag.UsedBuffers) turns.saw(valuesRead(), hasWritten);
  if (hasWritten) wakeSleepers(turns);
}

function reruns(prepare: () => void): void {
  const { turns } = current;
  if (turns === undefined || turns.isBetweenAttempts) return prepare();
  turns.isBetweenAttempts = true;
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
