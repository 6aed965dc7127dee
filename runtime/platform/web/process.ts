import type { Advice, Process } from "../platform.js";

/** `import.meta` would keep the runtime out of classic scripts. */
export const ownLocation = (): string => /\w+:\/\/[^\s)]+/.exec(new Error().stack ?? "")?.[0] ?? "an unknown script";

/** A global of that name stands for the variable. An element with such an id does not. */
export function environmentVariable(name: string): string | undefined {
  const value: unknown = Reflect.get(globalThis, name);
  return typeof value === "object" || !value ? undefined : String(value);
}

export const moduleUrl = (module: string): string => module;

export const loadModuleNow: Process["loadModuleNow"] = () => {
  throw new Error("A browser cannot load a module on demand.");
};

export const builtInModule: Process["builtInModule"] = () => undefined;

export function warn(what: string, error: unknown): void {
  console.warn(`AtomicWarning: ${what}`, error);
}

export const advice: Advice = {
  joinHeap:
    'Start it with spawn(), or call shareHeap(worker) in its parent and joinHeap(), from "ts-atomic/join", in its ' +
    "entry point.",
  ownHeap: "set globalThis.TS_ATOMIC_OWN_HEAP = 1 before ts-atomic loads",
  mainThreadOnly: 'if (typeof document !== "undefined")',
  unbundled: () => "A browser cannot spawn from modules that are served as tspc wrote them.",
  reserveMore: "Set globalThis.TS_ATOMIC_HEAP_MB before that, and check that the device has the memory.",
  raiseLimits: "",
};
