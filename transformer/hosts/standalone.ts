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
  const project = new Project({ tsConfigFilePath, skipFileDependencyResolution: true });
  const options = project.getCompilerOptions() as TypeScript.CompilerOptions;
  const files = project.getModuleResolutionHost();
  const host: TypeScript.CompilerHost = {
    ...ts.createCompilerHost(options),
    // ts-morph's own trees do not know whether a file is an ES module.
    getSourceFile(fileName, parsing) {
      const text = files.readFile(fileName);
      return text === undefined ? undefined : ts.createSourceFile(fileName, text, parsing, true);
    },
    getDefaultLibLocation: () => LIBRARY_FOLDER,
    getDefaultLibFileName: () => `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`,
  };
  const rootNames = project.getSourceFiles().map((file) => file.getFilePath());
  const parsed = ts.createProgram({ rootNames, options, host });
  const program = compile(parsed, host, config, (text) => ts.sys.write(text));
  const roots = rootNames.flatMap((fileName) => program.getSourceFile(fileName) ?? []);
  const errors = roots.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  if (errors.length === 0) errors.push(...roots.flatMap((file) => program.emit(file).diagnostics));
  return ts.formatDiagnostics([...program.getOptionsDiagnostics(), ...errors], host);
}
