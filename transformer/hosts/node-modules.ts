// Node's own modules, for what every thread of a program loads. An `import` would run all the lazy getters of each.

interface Modules {
  child_process: typeof import("node:child_process");
  crypto: typeof import("node:crypto");
  fs: typeof import("node:fs");
  module: typeof import("node:module");
  os: typeof import("node:os");
  util: typeof import("node:util");
  worker_threads: typeof import("node:worker_threads");
}

export const nodeModule = <N extends keyof Modules>(name: N): Modules[N] =>
  process.getBuiltinModule(name) as Modules[N];
