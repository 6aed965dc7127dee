// Hooks in a thread of their own do not reach `require`. What does is undocumented, but only older Nodes need it.
import { pathToFileURL } from "node:url";
import { nodeModule } from "../node-modules.js";
import { canonical } from "../paths.js";
import { sourceFor } from "./hooks.js";
import type { Modules } from "./modules.js";

const Module = nodeModule("module");

interface Loading {
  readonly filename?: string;
  _compile(source: string, path: string, format: string): void;
}

interface Internals {
  _extensions: Record<string, (module: Loading, path: string) => void>;
  _resolveFilename(specifier: string, parent: Loading | undefined, ...rest: unknown[]): string;
}

/** As TypeScript prints one. */
const STATIC_IMPORT = /^((?:import|export)\b.*?["'])([^"'\n]+)(["'];)$/gm;

/**
 * The imports of an ES module that is required go past every hook, but find a module that is already loaded. That is
 * how a worker gets a shared class that it has imported only as a type.
 */
function withImportsLoaded(source: string, path: string, modules: Modules): string {
  return source.replace(STATIC_IMPORT, (whole, before: string, specifier: string, after: string) => {
    const imported = modules.resolve(specifier, path);
    if (imported === undefined) return whole;
    Module.createRequire(path)(imported);
    return before + pathToFileURL(imported).href.replaceAll("'", "\\'") + after;
  });
}

export function hookRequire(modules: Modules): void {
  const internals = Module as unknown as Internals;
  const { _resolveFilename: resolveAsBefore, _extensions: extensions } = internals;
  internals._resolveFilename = (specifier, parent, ...rest) => {
    const source = sourceFor(specifier, parent?.filename ? pathToFileURL(parent.filename).href : undefined);
    return resolveAsBefore.call(Module, source ?? specifier, parent, ...rest);
  };
  // It also gets every extension that has no handler of its own.
  const loadAsBefore = extensions[".js"];
  extensions[".js"] = (module, path) => {
    const loaded = modules.load(canonical(path));
    if (loaded === undefined) return loadAsBefore(module, path);
    const { source, format } = loaded;
    module._compile(format === "module" ? withImportsLoaded(source, canonical(path), modules) : source, path, format);
  };
}
