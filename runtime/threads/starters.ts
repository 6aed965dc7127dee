// How to start the worker for a module. A module in a bundle is no file, so its bundler's plugin has to say.
import type * as Threads from "node:worker_threads";
import { IN_BUNDLE } from "../contract/abi.js";
import { AtomicError } from "../errors.js";
import { ownFile } from "../host.js";
import { nodeModule } from "../node-module.js";

export type Starter = (options: Threads.WorkerOptions) => Threads.Worker;

const starters = new Map<string, Starter>();

export function startWorkersWith(starter: Starter, modules: readonly string[]): void {
  for (const module of modules) starters.set(module, starter);
}

export function starterFor(module: string, exportName: string): Starter {
  const starter = starters.get(module);
  if (starter !== undefined) return starter;
  const entry = module.startsWith(IN_BUNDLE) ? undefined : ownFile("worker.js");
  if (entry !== undefined) return (options) => new (nodeModule("worker_threads").Worker)(entry, options);
  throw new AtomicError(
    "BAD_SPAWN",
    `spawn(${exportName}) ran in a bundle that has no entry point for its workers. Bundle the TypeScript sources with ` +
      "ts-atomic's plugin for your bundler, and call spawn by its name in one of them. Or keep ts-atomic and the " +
      `module of ${exportName} out of the bundle.`,
  );
}
