// Builds a project with the TypeScript that ts-morph brings, so it needs neither ts-patch nor an installed compiler.
import { Project, ts as bundled } from "ts-morph";
import type TypeScript from "typescript";
import { compile } from "../compile.js";
import { useTypeScript } from "./typescript.js";

const ts = bundled as unknown as typeof TypeScript;

/** ts-morph keeps TypeScript's library files in memory, under this name. */
const LIBRARY_FOLDER = "/node_modules/typescript/lib";

/** Emits the project's root files unless one has an error, and returns the errors as text. */
export function build(tsConfigFilePath: string, config: object = {}): string {
  useTypeScript(ts);
  const project = new Project({ tsConfigFilePath });
  const parsed = project.getProgram().compilerObject as unknown as TypeScript.Program;
  const host: TypeScript.CompilerHost = {
    ...ts.createCompilerHost(parsed.getCompilerOptions()),
    getSourceFile: (fileName) => parsed.getSourceFile(fileName),
    getDefaultLibLocation: () => LIBRARY_FOLDER,
    getDefaultLibFileName: (options) => `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`,
  };
  const program = compile(parsed, host, config, (text) => ts.sys.write(text));
  const roots = program.getRootFileNames().flatMap((fileName) => program.getSourceFile(fileName) ?? []);
  const errors = roots.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  if (errors.length === 0) errors.push(...roots.flatMap((file) => program.emit(file).diagnostics));
  return ts.formatDiagnostics([...program.getOptionsDiagnostics(), ...errors], host);
}
