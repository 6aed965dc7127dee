import { pathToFileURL } from "node:url";
import { type Request, Snapshot } from "../standalone/snapshot.js";
import { encode, type Module } from "./compilation-format.js";

function withMap(code: string, map: string, path: string): Buffer {
  const located = Buffer.from(JSON.stringify({ ...JSON.parse(map), sources: [pathToFileURL(path).href] }));
  return Buffer.from(`${code}\n//# sourceMappingURL=data:application/json;base64,${located.toString("base64")}\n`);
}

/** All of a project, as modules for Node. */
export function compileForNode(request: Request): Buffer {
  const snapshot = new Snapshot(request, { isBundle: false });
  const [modules, sources]: [Record<string, Module>, Buffer[]] = [{}, []];
  let bytes = 0;
  for (const file of snapshot.project.origins.sources) {
    const { code, map, ...rest } = snapshot.emit(file);
    const [source, imports] = [
      withMap(code, map, file.fileName),
      Object.fromEntries(snapshot.importsOf(file.fileName)),
    ];
    modules[file.fileName] = { ...rest, imports, start: bytes, end: (bytes += source.length) };
    sources.push(source);
  }
  return encode({ stamps: snapshot.inputs.stamps, isOfConfig: snapshot.strays.length === 0, modules, bytes }, sources);
}
