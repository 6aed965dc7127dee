import { shared } from "ts-atomic";

@shared
export class Pair {
  up = 0;
  down = 0;
  isOver = false;
}

export function churn(pair: Pair): void {
  for (let isOver = false; !isOver;) {
    atomic {
      pair.up++;
      pair.down--;
      isOver = pair.isOver;
    }
  }
}

export const enum Signal {
  Asked,
  Done,
}

/** Commits once each time that it is asked to. */
export function oblige(pair: Pair, signals: Int32Array): void {
  for (let done = 0; !pair.isOver;) {
    if (Atomics.wait(signals, Signal.Asked, done, 20) === "timed-out") continue;
    done = Atomics.load(signals, Signal.Asked);
    pair.up++;
    Atomics.store(signals, Signal.Done, done);
    Atomics.notify(signals, Signal.Done);
  }
}
