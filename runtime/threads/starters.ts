// How to start the worker for a module. A module in a bundle is no file, so its bundler's plugin has to say.
import { IN_BUNDLE } from "../contract/abi.js";
import { AtomicError } from "../errors.js";
import { advice, isMainModule, ownStarter } from "../host.js";
import type { Starter } from "../platform/platform.js";

const starters = new Map<string, Starter>();
const mains = new Set<string>();

/** `entryPoints` are those of the modules that the bundle's program starts with. */
export function startWorkersWith(
  starter: Starter,
  modules: readonly string[],
  entryPoints: readonly string[] = [],
): void {
  for (const module of modules) starters.set(module, starter);
  for (const module of entryPoints) mains.add(module);
}

export const isMain = (module: string): boolean => mains.has(module) || isMainModule(module);

export function starterFor(module: string, exportName: string): Starter {
  const starter = starters.get(module) ?? (module.startsWith(IN_BUNDLE) ? undefined : ownStarter());
  if (starter !== undefined) return starter;
  throw new AtomicError(
    "BAD_SPAWN",
    `spawn(${exportName}) ran in a bundle that has no entry point for its workers. Bundle the TypeScript sources with ` +
      `ts-atomic's plugin for your bundler, and call spawn by its name in one of them. ${advice.unbundled(exportName)}`,
  );
}
