// What a worker started by `spawn` does.
import { AtomicError } from "../errors.js";
import { moduleUrl } from "../host.js";
import type { Assignment } from "../platform/platform.js";
import "../settings.js";
import { missingModules, pack, unpack } from "./packing.js";
import { failure, type Job, type Outcome } from "./protocol.js";
import { loading } from "./spawn.js";

type Exports = Record<string, unknown>;
type Import = (module: string) => Promise<Exports>;
export type Modules = Readonly<Record<string, () => Promise<Exports>>>;

export const importFrom =
  (modules: Modules): Import =>
  async (name) =>
    Object.hasOwn(modules, name) ? modules[name]() : {};

async function load(importModule: Import, url: string, origin?: Assignment["origin"]): Promise<Exports> {
  const earlier = loading.module;
  loading.module = () => url;
  try {
    return await (origin === undefined ? importModule(url) : origin.run(url, () => importModule(url)));
  } finally {
    loading.module = () => origin?.getStore() ?? earlier();
  }
}

async function run(job: Job, importModule: Import, origin: Assignment["origin"]): Promise<Outcome> {
  // A program's `main()` may spawn long after its module has loaded. Following it slows promises, so no other is followed.
  const exports = await load(importModule, job.module, job.isMain ? origin : undefined);
  for (const module of missingModules(job.args)) await load(importModule, moduleUrl(module));
  // Node sees only some of a CommonJS module's exports by name, and has them all under `default`.
  const commonJs = exports.default as Exports | undefined;
  const fn = commonJs?.__esModule ? commonJs[job.exportName] : exports[job.exportName];
  if (typeof fn === "function") return { returned: pack(await fn(...unpack(job.args))) };
  throw new AtomicError(
    "BAD_SPAWN",
    `${job.module} does not export ${job.exportName}. Keep the module out of any bundle.`,
  );
}

function report(assignment: Assignment, outcome: Outcome): void {
  try {
    assignment.report(outcome);
  } catch (cause) {
    const { exportName } = assignment.job as Job;
    const problem = `What ${exportName} returned or threw cannot go to another thread: ${(cause as Error).message}`;
    const withoutProperties = "threw" in outcome && outcome.properties !== undefined;
    if (withoutProperties) report(assignment, { threw: outcome.threw });
    else report(assignment, failure(new AtomicError("NOT_SHAREABLE", `${problem} Use shared objects and plain data.`)));
  }
}

export function serve(assignment: Assignment, importModule: Import): void {
  const { job, origin, interruption } = assignment;
  const running = run(job as Job, importModule, origin);
  void (interruption === undefined ? running : Promise.race([running, interruption]))
    .catch(failure)
    .then(async (outcome) => {
      // What the worker printed comes before what its parent prints next.
      await assignment.flush?.();
      report(assignment, outcome);
    });
}
