import type { Advice } from "../platform.js";
import { nodeModule } from "./modules.js";
import { ownFile, ownUrl } from "./own-files.js";

const { fileURLToPath, pathToFileURL } = nodeModule("url");

export const ownLocation = (): string => ownUrl ?? process.argv[1];

export function environmentVariable(name: string): string | undefined {
  return process.env[name] || undefined;
}

export function moduleUrl(module: string): string {
  return /^[a-z]{2,}:/i.test(module) ? module : pathToFileURL(module).href;
}

export function loadModuleNow(module: string): void {
  // There a module's URL is that of the whole bundle, whose top level must not run again.
  if (ownFile(".") === undefined) throw new Error("A bundle cannot load a module on demand.");
  const url = moduleUrl(module);
  nodeModule("module").createRequire(url)(fileURLToPath(url));
}

export const builtInModule = (name: string): unknown => nodeModule(name);

export function warn(what: string, error: unknown): void {
  process.emitWarning(what, { type: "AtomicWarning", detail: error instanceof Error ? error.stack : String(error) });
}

export const advice: Advice = {
  joinHeap: 'Add import "ts-atomic" to the main thread, ahead of the workers.',
  ownHeap: "as under a test runner, set TS_ATOMIC_OWN_HEAP=1",
  mainThreadOnly: 'if (isMainThread), from "node:worker_threads"',
  unbundled: (exportName) => `Or keep ts-atomic and the module of ${exportName} out of the bundle.`,
  reserveMore: "Set TS_ATOMIC_HEAP_MB before the process starts, and check its limit on virtual memory.",
  raiseLimits: " The limit grows with node's --max-old-space-size.",
};
