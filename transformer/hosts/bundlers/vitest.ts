// Vitest, like Vite's own server for SSR, runs modules that Node never loads. Workers are Node's, and need the loader.
import { fileURLToPath } from "node:url";
import { compilationFor } from "../loader/cache.js";
import { compileForNode } from "../loader/compilation.js";
import { loaderUrl } from "../loader/settings.js";
import { canonical } from "../paths.js";
import { hasSpawnable, reachedFrom, spawnCallsIn } from "../standalone/threads.js";
import type { Session, Settings } from "./session.js";

/** The part of vitest's interface for plugins that is used here. */
export interface VitestContext {
  readonly project: {
    readonly config: {
      env?: Record<string, string | undefined>;
      readonly pool: string;
      readonly setupFiles: readonly string[];
      readonly browser: { readonly enabled: boolean };
      readonly server?: { deps?: { external?: (string | RegExp)[] } };
    };
    globTestFiles(): Promise<{ testFiles: string[] }>;
  };
  experimental_defineCacheKeyGenerator?(generate: () => false): void;
}

const CONDITIONS = ["node", "development"];

export const loaderFor = (settings: Settings): string => loaderUrl({ ...settings, conditions: CONDITIONS, files: [] });

/** Wherever the package is, Node must load it: a thread has room for one runtime. */
export function ownFiles(): RegExp {
  const folder = canonical(fileURLToPath(new URL("..", import.meta.url)));
  return new RegExp(`${folder.replace(/[^\w/]/g, "\\$&")}/`);
}

export function configureVitest(context: VitestContext, settings: Settings): void {
  const { config } = context.project;
  // A test's thread is no worker that has lost its way.
  const heap = /threads/i.test(config.pool) && { TS_ATOMIC_OWN_HEAP: "1" };
  config.env = { TS_ATOMIC_LOADER: loaderFor(settings), ...heap, ...config.env };
  // Its cache on disk goes by a file's own text, and a module's output depends on other files too.
  context.experimental_defineCacheKeyGenerator?.(() => false);
}

/** Tests are often outside the config, and their transactions change how the code that they call is compiled. */
export async function testFilesOf({ project }: VitestContext): Promise<string[]> {
  return [...(await project.globTestFiles()).testFiles, ...project.config.setupFiles].map(canonical);
}

/** Compiles for a module's workers as it loads. Otherwise each would, on the clock of the first test. */
export function prepareWorkers(path: string, session: Session, settings: Settings): void {
  const [file, { snapshot }] = [session.sourceAt(path), session];
  if (file === undefined) return;
  const spawned = spawnCallsIn(file, snapshot.project).length > 0 ? reachedFrom([file], snapshot).all : [];
  const explored = file.text.includes("ts-atomic/testing") ? snapshot.loadedBy(file) : [];
  for (const { fileName } of [...spawned.filter((one) => hasSpawnable(one, snapshot.project)), ...explored])
    compilationFor({ ...settings, conditions: CONDITIONS, files: [fileName] }, compileForNode);
}
