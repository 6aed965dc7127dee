// A class whose static initialiser does what the thread that loads it was told to.
import { workerData } from "node:worker_threads";
import { shared } from "ts-atomic";

export const enum Signal {
  Runs,
  Go,
}

export interface Orders {
  readonly signals: Int32Array;
  readonly then: "return" | "throw" | "exit";
}

function initialise({ signals, then }: Orders): number {
  const run = Atomics.add(signals, Signal.Runs, 1) + 1;
  Atomics.notify(signals, Signal.Runs);
  if (run === 1) Atomics.wait(signals, Signal.Go, 0);
  if (then === "throw") throw new Error("The initialiser failed");
  if (then === "exit") process.exit(0);
  return run;
}

@shared
export class Slow {
  static run = initialise(workerData as Orders);
}
