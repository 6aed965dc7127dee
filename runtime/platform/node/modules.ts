// Loads Node's own modules. An `import` would run each lazy getter of the module, and so load all that those lead to.
import { createRequire } from "node:module";

type Load = (name: string) => unknown;

/** Node has `getBuiltinModule` from 20.16. */
const load: Load = (process as { getBuiltinModule?: Load }).getBuiltinModule ?? createRequire(process.execPath);

interface Modules {
  async_hooks: typeof import("node:async_hooks");
  buffer: typeof import("node:buffer");
  console: typeof console;
  fs: typeof import("node:fs");
  module: typeof import("node:module");
  "timers/promises": typeof import("node:timers/promises");
  url: typeof import("node:url");
  util: typeof import("node:util");
  "util/types": typeof import("node:util/types");
  v8: typeof import("node:v8");
  vm: typeof import("node:vm");
  worker_threads: typeof import("node:worker_threads");
}

export function nodeModule<N extends keyof Modules>(name: N): Modules[N];
export function nodeModule(name: string): unknown;
export function nodeModule(name: string): unknown {
  return load(`node:${name}`);
}
