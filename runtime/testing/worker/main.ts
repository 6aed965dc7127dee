// The entry point of a worker started by `explore`. It plays the same thread in every run.
import { workerData } from "node:worker_threads";
import { AtomicError } from "../../errors.js";
import "../../settings.js";
import { importLoader } from "../../threads/importing.js";
import { pack } from "../../threads/packing.js";
import { failure, type Outcome } from "../../threads/protocol.js";
import { Board } from "../board.js";
import { type Message, type Output, type Part, type Seat, SEAT } from "../protocol.js";
import { Scheduler } from "../scheduler/scheduler.js";
import { dismissListeners, known, scheduleAtomics } from "./atomics.js";
import { Positions } from "./callers.js";
import { events, fireDueSoon, idle } from "./events.js";
import { callFor } from "./loading.js";
import { simulateTime } from "./timers.js";
import { observeTransactions } from "./transactions.js";
import { current, type Stage, Turns } from "./turns.js";

const { thread, port, maxSteps, ...buffers } = (workerData as Record<string, Seat>)[SEAT];
const scheduler = new Scheduler(buffers.scheduler, thread);
const director = new Scheduler(buffers.scheduler);
const board = new Board(buffers.board);

const send = (message: Message): void => port.postMessage(message);

/** Ends the run, and waits to be terminated. */
function leave(message: Message): never {
  current.turns = undefined;
  scheduler.halt();
  send(message);
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

const refuse = (error: unknown): never => leave({ kind: "refused", outcome: failure(error) });

const stage: Stage = {
  thread,
  scheduler,
  board,
  maxSteps,
  positions: new Positions((position) => send({ kind: "position", position })),
  stop: (isTooLong) => leave({ kind: "halted", isTooLong }),
};

/** Falls back on less of an outcome, until it is one that can be sent. */
function sendable(outcome: Outcome): Outcome {
  try {
    structuredClone(outcome);
    return outcome;
  } catch (cause) {
    if ("threw" in outcome && outcome.properties !== undefined) return sendable({ ...outcome, properties: undefined });
    const problem = `What it returned or threw cannot go to another thread: ${(cause as Error).message}`;
    return failure(new AtomicError("NOT_SHAREABLE", `${problem} Use shared objects and plain data.`));
  }
}

function fail(error: unknown): never {
  current.turns = undefined;
  leave({ kind: "ended", outcome: sendable(failure(error)), hasShared: false });
}

async function play(part: Part): Promise<void> {
  const call = await callFor(part).catch(refuse);
  const turns = new Turns(stage);
  turns.onPause = fireDueSoon;
  known.buffers = part.buffers;
  if (board.addReady() === part.threads) director.start();
  turns.begin();

  // The event loop must be able to run dry, which is how the thread is known to be waiting.
  port.unref();
  current.turns = turns;
  const result = await call();
  // An unhandled rejection, or a worker that it has started, is heard of only now.
  await new Promise((resolve) => setImmediate(resolve));
  current.turns = undefined;
  port.ref();
  events.clear();
  dismissListeners();

  const outcome = sendable({ returned: pack(result) });
  const message: Message = { kind: "ended", outcome, hasShared: turns.hasShared };
  if ("threw" in outcome) leave(message);
  turns.finish();
  send(message);
}

/** A worker's own streams need its event loop, so what a thread printed last would be lost with it. */
function forward(stream: Output["stream"]): void {
  process[stream].write = (chunk: Output["chunk"], ...rest: unknown[]): boolean => {
    send({ kind: "output", order: board.addOutput(), stream, chunk });
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

// Node may start a thread for the loader, and tells of that a moment later.
await importLoader();
await new Promise((resolve) => setImmediate(resolve));

forward("stdout");
forward("stderr");
observeTransactions();
scheduleAtomics();
simulateTime();
process.on("beforeExit", idle).on("uncaughtException", fail).on(SEAT, refuse);
process.on("worker", () =>
  refuse(
    new AtomicError(
      "BAD_SPAWN",
      "A thread under explore(), or its module as it loaded, started a worker, which could not be scheduled. " +
        "Give each thread to run(), and keep spawn() out of the code that they run.",
    ),
  ),
);
port.on("message", (part: Part) => void play(part).catch(fail));
