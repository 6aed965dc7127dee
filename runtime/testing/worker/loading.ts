// Gets a thread's function and arguments ready, ahead of its first turn.
import { AtomicError } from "../../errors.js";
import { moduleUrl } from "../../host.js";
import { importModule } from "../../threads/importing.js";
import { missingModules, unpack } from "../../threads/packing.js";
import type { Part } from "../protocol.js";

type Exports = Record<string, unknown>;

const loaded = new Map<string, Exports>();

async function load(module: string): Promise<Exports> {
  try {
    if (!loaded.has(module)) loaded.set(module, await importModule(module));
    return loaded.get(module) as Exports;
  } catch (cause) {
    throw new AtomicError(
      "BAD_SPAWN",
      `A worker could not import ${module}: ${String(cause).split("\n")[0]}\nWorkers load modules as Node does, ` +
        "without the test runner. Put the threads' functions in a module other than the test. Then add the " +
        "plugin from ts-atomic/vite to vitest's config, or import the JavaScript that the compiler wrote.",
      { cause },
    );
  }
}

export async function callFor({ module, name, args }: Part): Promise<() => unknown> {
  const exports = await load(module);
  for (const missing of missingModules(args)) await load(moduleUrl(missing));
  // Node sees only some of a CommonJS module's exports by name, and has them all under `default`.
  const fn = [exports[name], (exports.default as Exports | undefined)?.[name]].find((one) => typeof one === "function");
  const values = unpack(args);
  if (typeof fn === "function") return (): unknown => fn(...values);
  throw new AtomicError(
    "BAD_SPAWN",
    `${module} does not export ${name}, so a worker cannot import it. Export a top-level function from a module ` +
      "other than the test, and give it what it needs as arguments.",
  );
}
