// The second stage of ts-atomic's own build, which compiles the collections for the bundle of the runtime.
import ts from "typescript";
import { compile } from "../../compile.js";
import { system } from "./compiler.js";
import { readConfig } from "./configs.js";
import { format } from "./errors.js";

/** Emits the project's root files, and none that they import, unless one has an error. Returns the errors as text. */
export function buildRoots(configPath: string, plugin: object): string {
  const { fileNames, options } = readConfig(configPath);
  const host = ts.createIncrementalCompilerHost(options, system);
  const program = compile(ts.createProgram({ rootNames: fileNames, options, host }), host, plugin, system.write, true);
  const roots = fileNames.flatMap((fileName) => program.getSourceFile(fileName) ?? []);
  const errors = roots.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  if (errors.length === 0) errors.push(...roots.flatMap((file) => program.emit(file).diagnostics));
  return format([...program.getOptionsDiagnostics(), ...errors]);
}
