// The two modules that make `spawn` work in a bundle: the entry point of its workers, and what starts one on it.
// Each bundler has its own way to give that entry point a file, and to say where the file is.
import { createHash } from "node:crypto";
import { posix } from "node:path";
import type ts from "typescript";
import { nameInBundle } from "../../emit/module.js";
import type { Snapshot } from "../standalone/snapshot.js";
import { hasSharedClass, hasSpawnable, reachedFrom } from "../standalone/threads.js";

export const GENERATED = /ts-atomic-[\da-f]{8}\.(start|worker)\.js/;

export interface Workers {
  /** Neither is on the disk. Their names follow from the entry point's text, so no stale one is ever used. */
  readonly starter: string;
  readonly entry: string;
  readonly entryCode: string;
  /** What compiled code calls the modules that the entry point can load. */
  readonly names: readonly string[];
  /** Those of them that nothing imports, and so start the program. */
  readonly mains: readonly string[];
}

/** How a starter makes a worker, given Node's `options`. */
export interface Start {
  readonly prelude?: string;
  readonly expression: string;
}

/** A project's config may also include tests and servers, so this keeps to what the bundle's own files reach. */
export function workersOf(bundled: readonly ts.SourceFile[], snapshot: Snapshot): Workers | undefined {
  const { project } = snapshot;
  const { all } = reachedFrom(bundled, snapshot);
  const files = all
    .filter((file) => hasSpawnable(file, project) || hasSharedClass(file, project))
    .toSorted((a, b) => (a.fileName < b.fileName ? -1 : 1));
  if (!files.some((file) => hasSpawnable(file, project))) return undefined;

  const names = files.map((file) => nameInBundle(file, project));
  const imported = new Set(all.flatMap((file) => snapshot.loadedBy(file)));
  const mains = names.filter((_, index) => !imported.has(files[index]));
  const entryWith = (nameOf: (file: ts.SourceFile) => string): string => {
    const importOf = (file: ts.SourceFile): string => `import(${JSON.stringify(nameOf(file))})`;
    const rows = files.map((file, index) => {
      // A bundle cannot load a class at the moment when a transaction meets an instance.
      const homes = reachedFrom([file], snapshot).homes.map((home) => `await ${importOf(home)}; `);
      const load = `async () => { const own = await ${importOf(file)}; ${homes.join("")}return own; }`;
      return `  ${JSON.stringify(names[index])}: ${load},\n`;
    });
    return `import { serveBundle } from "ts-atomic/bundled-worker";\nserveBundle({\n${rows.join("")}});\n`;
  };
  // Not of paths, since the hash ends up in the names of files.
  const hash = createHash("sha256").update(entryWith(project.origins.stableName));
  const base = `${posix.dirname(files[0].fileName)}/ts-atomic-${hash.digest("hex").slice(0, 8)}`;
  return {
    starter: `${base}.start.js`,
    entry: `${base}.worker.js`,
    entryCode: entryWith((one) => one.fileName),
    names,
    mains,
  };
}

export const starterCode = ({ names, mains }: Workers, { prelude = "", expression }: Start): string => `${prelude}
import { startWorkersWith } from "ts-atomic/abi";
export default function start() {
  startWorkersWith((options) => ${expression}, ${JSON.stringify(names)}, ${JSON.stringify(mains)});
}
`;

/** The form that Vite and webpack know a worker by. */
export const byUrl = ({ entry }: Workers, options: string): string =>
  `new Worker(new URL("./${posix.basename(entry)}", import.meta.url), ${options})`;

/** For a bundler that does not say which platform it builds for. */
export const anywhere = (url: string, prelude = ""): Start => ({
  prelude: `${prelude}\nconst { Worker } = globalThis.process?.getBuiltinModule?.("node:worker_threads") ?? globalThis;`,
  expression: `new Worker(${url}, { ...options, type: "module" })`,
});
