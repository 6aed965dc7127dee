// Apart from the core, since a bundler warns of an import that it cannot follow.
import { environmentVariable } from "../host.js";

export const needsLoader = (module: string): boolean => /\.([cm]?ts|tsx)$/.test(module);

/** A tool that runs TypeScript in its own way, as vitest does, names a loader with which Node's workers can too. */
export async function importLoader(): Promise<void> {
  const loader = environmentVariable("TS_ATOMIC_LOADER");
  if (loader !== undefined) await import(loader);
}

export async function importModule(url: string): Promise<Record<string, unknown>> {
  if (needsLoader(url)) await importLoader();
  return (await import(url)) as Record<string, unknown>;
}
