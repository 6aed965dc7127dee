// Sees to it that the sheet reaches its file, however the process ends.
import { join } from "node:path";
import { isMainThread, threadId, Worker } from "node:worker_threads";
import { PROFILE_FOLDER, PROFILE_PARENT } from "../contract/profile.js";
import { buffer as heap } from "../memory/heap.js";
import { type Destination, Recorder } from "./recorder.js";
import { Control, type Sheet, SIGNALS } from "./sheet.js";

const NOBODY_ASKED =
  'This code was compiled with "profile", which slows it down, but no profile will be written. Remove that option, ' +
  'and use "ts-atomic run --profile".';

const events: NodeJS.EventEmitter = process;

/** No listener can be sure to come last, or keep an event from the others. */
function interceptEvents(save: () => void, writer: Worker): void {
  const { emit } = events;
  events.emit = (event, ...args: unknown[]) => {
    // The runtime would take it for a thread that can still wake a transaction.
    if (event === "worker" && args[0] === writer) return false;
    if (event !== "exit") return emit.call(events, event, ...args);
    // The program's listeners may run transactions, or exit at once.
    save();
    try {
      return emit.call(events, event, ...args);
    } finally {
      save();
    }
  };
}

/** Each listener goes first and runs once, so the program's own find things as they would be without it. */
function saveOnSignals(save: () => void, { control }: Sheet): void {
  const listeners = SIGNALS.map((signal) => (): void => {
    noteHeld();
    save();
    if (events.listenerCount(signal) === 0) process.kill(process.pid, signal);
  });
  const isHeld = (bit: number): boolean =>
    events.listenerCount(SIGNALS[bit]) === 1 && events.listeners(SIGNALS[bit])[0] === listeners[bit];
  function noteHeld(): void {
    control[Control.HeldSignals] = SIGNALS.reduce((bits, _, bit) => bits | (Number(isHeld(bit)) << bit), 0);
  }
  SIGNALS.forEach((signal, bit) => events.prependOnceListener(signal, listeners[bit]));
  noteHeld();
  events.on("removeListener", noteHeld).on("newListener", (event) => {
    const bit = SIGNALS.indexOf(event);
    if (bit >= 0) control[Control.HeldSignals] &= ~(1 << bit);
  });

  // A process that signals itself counts on ending there and then.
  const { kill } = process;
  process.kill = (pid, signal = "SIGTERM") => {
    const bit = SIGNALS.findIndex((one) => one === signal);
    if (pid === process.pid && bit >= 0 && isHeld(bit)) events.emit(SIGNALS[bit]);
    return kill.call(process, pid, signal);
  };
}

/** For the thread that has made the sheet. */
export function keepSaved(sheet: Sheet): void {
  const folder = process.env[PROFILE_FOLDER];
  if (!folder) return process.emitWarning(NOBODY_ASKED, "AtomicWarning");
  const path = join(folder, `${process.pid}-${threadId}.json`);
  const destination: Destination = { path, sheet: sheet.buffer, heap, startedAt: process.hrtime.bigint() };
  const recorder = new Recorder(destination);
  const save = (): void => recorder.save();
  save();
  const options = { workerData: destination, execArgv: [], env: {} };
  const writer = new Worker(new URL("profile-writer.js", import.meta.url), options);
  writer.unref();
  interceptEvents(save, writer);
  if (isMainThread && process.env[PROFILE_PARENT] === String(process.ppid)) saveOnSignals(save, sheet);
}
