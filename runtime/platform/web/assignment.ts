// The worker's end of `startWorker`.
import { importFrom, type Modules, serve } from "../../threads/serving.js";
import { type Handover, Life, type ToParent } from "./handover.js";
import { type Failure, scope } from "./scope.js";
import { children } from "./workers.js";

/** A Web Worker never runs out of things to do, so it is closed. That would end its own workers too. */
async function closeAfterChildren(): Promise<void> {
  for (const child of children) await child.ended;
  // Whoever awaits one of those goes first, and may start another.
  setTimeout(() => (children.size === 0 ? scope.close() : void closeAfterChildren()));
}

export function serveHandover({ job, life, parent }: Handover, modules: Modules): void {
  if (Atomics.compareExchange(life, 0, Life.Arrived, Life.Running) !== Life.Arrived) return scope.close();
  const hasReported = (): boolean => Atomics.load(life, 0) === Life.Reported;

  function report(report: unknown): void {
    if (hasReported()) return;
    parent.postMessage({ report } satisfies ToParent);
    Atomics.store(life, 0, Life.Reported);
    void closeAfterChildren();
  }

  // As under Node, an error that nobody catches is the end of the job.
  const interruption = new Promise<never>((_, reject) => {
    const fail = (event: Failure): void => {
      if (hasReported()) return;
      event.preventDefault();
      reject("reason" in event ? event.reason : (event.error ?? new Error(event.message)));
    };
    scope.addEventListener("error", fail);
    scope.addEventListener("unhandledrejection", fail);
  });

  serve({ job, report, interruption }, importFrom(modules));
}
