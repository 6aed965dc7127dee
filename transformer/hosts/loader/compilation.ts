import { type Request, Snapshot } from "../standalone/snapshot.js";
import type { Compilation, Module } from "./cache.js";

/** All of a project, as modules for Node. */
export function compileForNode(request: Request): Compilation {
  const snapshot = new Snapshot(request, { isBundle: false });
  const modules = snapshot.project.origins.sources.map((file): [string, Module] => [
    file.fileName,
    { ...snapshot.emit(file), imports: Object.fromEntries(snapshot.importsOf(file.fileName)) },
  ]);
  const isOfConfig = snapshot.strays.length === 0;
  return { stamps: snapshot.inputs.stamps, isOfConfig, modules: Object.fromEntries(modules) };
}
