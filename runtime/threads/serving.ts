// What a worker started by `spawn` does.
import type { MessagePort } from "node:worker_threads";
import { AtomicError } from "../errors.js";
import { moduleUrl } from "../host.js";
import { nodeModule } from "../node-module.js";
import "../settings.js";
import { missingModules, pack, unpack } from "./packing.js";
import { failure, type Job, type Outcome } from "./protocol.js";
import { loading } from "./spawn.js";

type Exports = Record<string, unknown>;
type Import = (module: string) => Promise<Exports>;

const { AsyncLocalStorage } = nodeModule("async_hooks");
const { job, port } = nodeModule("worker_threads").workerData as { job: Job; port: MessagePort };

async function load(importModule: Import, url: string, isMain: boolean): Promise<Exports> {
  // A program's `main()` may spawn long after its module has loaded. Following it slows promises, so no other is followed.
  const origin = new AsyncLocalStorage<string>();
  const earlier = loading.module;
  loading.module = () => url;
  try {
    return await (isMain ? origin.run(url, importModule, url) : importModule(url));
  } finally {
    loading.module = () => origin.getStore() ?? earlier();
  }
}

async function run(importModule: Import): Promise<Outcome> {
  const exports = await load(importModule, job.module, job.isMain);
  for (const module of missingModules(job.args)) await load(importModule, moduleUrl(module), false);
  // Node sees only some of a CommonJS module's exports by name, and has them all under `default`.
  const commonJs = exports.default as Exports | undefined;
  const fn = commonJs?.__esModule ? commonJs[job.exportName] : exports[job.exportName];
  if (typeof fn === "function") return { returned: pack(await fn(...unpack(job.args))) };
  throw new AtomicError(
    "BAD_SPAWN",
    `${job.module} does not export ${job.exportName}. Keep the module out of any bundle.`,
  );
}

function report(outcome: Outcome): void {
  try {
    port.postMessage(outcome);
  } catch (cause) {
    const problem = `What ${job.exportName} returned or threw cannot go to another thread: ${(cause as Error).message}`;
    const withoutProperties = "threw" in outcome && outcome.properties !== undefined;
    if (withoutProperties) report({ threw: outcome.threw });
    else report(failure(new AtomicError("NOT_SHAREABLE", `${problem} Use shared objects and plain data.`)));
  }
}

const flush = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((resolve) => stream.write("", resolve));

export function serve(importModule: Import): void {
  void run(importModule)
    .catch(failure)
    .then(async (outcome) => {
      // What the worker printed comes before what its parent prints next.
      await Promise.all([flush(process.stdout), flush(process.stderr)]);
      report(outcome);
    });
}
