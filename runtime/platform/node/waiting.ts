import { nodeModule } from "./modules.js";
import { threadId } from "./threads.js";

export function block(words: Int32Array, index: number, value: number, ms: number): void {
  Atomics.wait(words, index, value, ms);
}

export { block as doze };

type WaitAsync = (array: Int32Array, index: number, value: number) => { value: unknown };

export function whenNotified(words: Int32Array, index: number, value: number): Promise<unknown> {
  const { waitAsync } = Atomics as unknown as { waitAsync: WaitAsync };
  return Promise.resolve(waitAsync(words, index, value).value);
}

export function notify(words: Int32Array, index: number): void {
  Atomics.notify(words, index);
}

export function later(ms: number, work: () => void): void {
  setTimeout(work, ms).unref();
}

export const { setTimeout: delay } = nodeModule("timers/promises");

const keeper = { isWanted: false, workers: 0, timer: undefined as NodeJS.Timeout | undefined };

function updateKeeper(): void {
  const isNeeded = keeper.isWanted && (threadId !== 0 || keeper.workers > 0);
  if (isNeeded) return void (keeper.timer ??= setInterval(() => {}, 2 ** 30));
  clearInterval(keeper.timer);
  keeper.timer = undefined;
}

process.on("worker", (worker) => {
  keeper.workers++;
  updateKeeper();
  worker.once("exit", () => {
    keeper.workers--;
    // The wake-up from its last commit may still be on its way.
    if (keeper.timer !== undefined) setTimeout(updateKeeper, 10);
  });
});

export function keepAliveForThreads(isWanted: boolean): void {
  keeper.isWanted = isWanted;
  updateKeeper();
}
