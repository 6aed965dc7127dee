// Before Node 22.15, hooks do not reach `require`. What does is undocumented, but no longer changes in those versions.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { canonical } from "../paths.js";
import { sourceFor } from "./hooks.js";
import type { Modules } from "./modules.js";

interface Loading {
  readonly filename?: string;
  _compile(source: string, path: string, format: string): void;
}

interface Internals {
  _extensions: Record<string, (module: Loading, path: string) => void>;
  _resolveFilename(specifier: string, parent: Loading | undefined, ...rest: unknown[]): string;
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
    if (loaded === undefined) loadAsBefore(module, path);
    else module._compile(loaded.source, path, loaded.format);
  };
}
