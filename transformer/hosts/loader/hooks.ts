// Node's hooks for modules. They await nothing, so they serve both in the program's thread and in one of their own.
import type { LoadFnOutput, ResolveFnOutput } from "node:module";
import { basename } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { memo } from "../../analysis/memo.js";
import { nodeModule } from "../node-modules.js";
import { canonical, lacksRuntime } from "../paths.js";
import { Modules, type State } from "./modules.js";

const { existsSync } = nodeModule("fs");

type Next<Context, Result> = (name: string, context?: Context) => Result;

let modules: Modules;
let hasOwnThread = false;

export function useModules(inUse: Modules): void {
  modules = inUse;
}

/** Node calls this in the hooks' own thread. */
export function initialize(state: State): void {
  modules = new Modules(state);
  hasOwnThread = true;
}

const pathOf = memo((url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? canonical(fileURLToPath(url)) : undefined,
);

/** For a name that the compiler never saw, as in `import(name)` or `new Worker(url)`: `a.js` stands for `a.ts`. */
function sourceOfMissing(specifier: string, parentURL: string | undefined): string | undefined {
  if (!/^(\.\.?\/|\/|file:)/.test(specifier) || !URL.canParse(specifier, parentURL)) return undefined;
  const path = pathOf(new URL(specifier, parentURL).href);
  if (path === undefined || !/\.[cm]?js$/.test(path) || existsSync(path)) return undefined;
  return [path.replace(/js$/, "ts"), path.replace(/js$/, "tsx")].find((source) => existsSync(source));
}

export function sourceFor(specifier: string, parentURL: string | undefined): string | undefined {
  const importer = pathOf(parentURL);
  // A linked package may not depend on ts-atomic, though its code has been compiled to.
  if (importer !== undefined && lacksRuntime(specifier, importer))
    return fileURLToPath(new URL(`../runtime/${basename(specifier)}.js`, import.meta.url));
  return (importer && modules.resolve(specifier, importer)) ?? sourceOfMissing(specifier, parentURL);
}

export function resolve<Context extends { parentURL?: string }, Result>(
  specifier: string,
  context: Context,
  next: Next<Context, Result>,
): Result | ResolveFnOutput {
  const source = sourceFor(specifier, context.parentURL);
  return source === undefined ? next(specifier, context) : { url: pathToFileURL(source).href, shortCircuit: true };
}

export function load<Context, Result>(
  url: string,
  context: Context,
  next: Next<Context, Result>,
): Result | LoadFnOutput {
  const path = pathOf(url);
  const loaded = path === undefined ? undefined : modules.load(path);
  if (loaded === undefined) return next(url, context);
  // Given a source from another thread, Node would run it with a `require` that cannot load an ES module.
  if (hasOwnThread && loaded.format === "commonjs") return { format: "commonjs", shortCircuit: true };
  return { ...loaded, shortCircuit: true };
}
