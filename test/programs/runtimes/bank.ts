import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { irrevocable, retry, root, shared, spawn } from "ts-atomic";

@shared
export class Bank {
  left = 0;
  right = 0;
  isAsleep = false;
}

export const PAUSE_MS = 3000;

export const bank = root("bank", () => new Bank());

export function move(): void {
  atomic {
    bank.left--;
    bank.right++;
  }
}

export async function moveByProxy(): Promise<void> {
  await spawn(move);
}

export function moveForEver(): void {
  for (;;) move();
}

export function sleepForEver(): void {
  bank.isAsleep = true;
  atomic {
    if (bank.isAsleep) retry();
  }
}

export function fail(): never {
  throw Object.assign(new RangeError("too far"), { limit: 7 });
}

/** Stops halfway, with the lock held, for long enough to be killed there. */
function moveSlowly(ledger: Int32Array): void {
  atomic {
    bank.left--;
    ledger[0]--;
    irrevocable(() => {
      parentPort?.postMessage("halfway");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    });
    bank.right++;
    ledger[1]++;
  }
}

if (!isMainThread && workerData === "move") move();
if (!isMainThread && workerData instanceof Int32Array) moveSlowly(workerData);
