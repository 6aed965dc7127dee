// Builds that write what tsc would write.
import { posix } from "node:path";
import ts from "typescript";
import { compile } from "../../compile.js";
import { pluginEntry } from "../../options.js";
import { system } from "./compiler.js";
import type { Config } from "./configs.js";

type Builder = ts.EmitAndSemanticDiagnosticsBuilderProgram;

/** TypeScript does not declare this. A builder that was read from build info has no program. */
interface Resumed {
  getProgramOrUndefined(): ts.Program | undefined;
}

export interface Reporter {
  diagnostic(diagnostic: ts.Diagnostic): void;
  /** As a watching build begins and ends each round. */
  status(diagnostic: ts.Diagnostic): void;
  explanation(text: string): void;
}

const builderFactory =
  (reporter: Reporter): ts.CreateProgram<Builder> =>
  (rootNames = [], options = {}, host, earlier, configFileParsingDiagnostics, projectReferences) => {
    const compilerHost = host as ts.CompilerHost;
    const parsed = ts.createProgram({
      rootNames,
      // The project's own TypeScript may be older than this one, and accept what this one deprecates.
      options: Object.assign(options, { ignoreDeprecations: "6.0" }),
      host,
      oldProgram: (earlier as Resumed | undefined)?.getProgramOrUndefined(),
      configFileParsingDiagnostics,
      projectReferences,
    });
    const program = compile(parsed, compilerHost, pluginEntry(options), reporter.explanation);
    return ts.createEmitAndSemanticDiagnosticsBuilderProgram(
      program,
      compilerHost,
      earlier,
      configFileParsingDiagnostics,
    );
  };

/** What is written can be read back, as a project reads the declarations of those it refers to, and no more. */
function scratchSystem(): ts.System {
  const files = new Map<string, string>();
  const folders = new Set<string>();
  return {
    ...system,
    readFile: (path) => files.get(path) ?? system.readFile(path),
    fileExists: (path) => files.has(path) || system.fileExists(path),
    directoryExists: (path) => folders.has(path) || system.directoryExists(path),
    realpath: (path) =>
      system.fileExists(path) || system.directoryExists(path) ? (system.realpath?.(path) ?? path) : path,
    createDirectory: (path) => void folders.add(path),
    writeFile(path, text) {
      files.set(path, text);
      folders.add(posix.dirname(path));
    },
    setModifiedTime() {},
    deleteFile() {},
  };
}

function buildAlone(config: Config, disk: ts.System, reporter: Reporter): void {
  const { fileNames, options } = config;
  const host = ts.createIncrementalCompilerHost(options, disk);
  const problems = ts.getConfigFileParsingDiagnostics(config);
  const builder = builderFactory(reporter)(fileNames, options, host, ts.readBuilderProgram(options, host), problems);
  // As with tsc, mistakes of one kind hide those of the next, which they may have caused.
  const kinds = [
    () => builder.getSyntacticDiagnostics(),
    () => [...builder.getOptionsDiagnostics(), ...builder.getGlobalDiagnostics()],
    () => builder.getSemanticDiagnostics(),
    () => (options.noEmit && (options.declaration || options.composite) ? builder.getDeclarationDiagnostics() : []),
  ];
  const found = kinds.reduce<readonly ts.Diagnostic[]>((known, next) => (known.length > 0 ? known : next()), []);
  const all = [...problems, ...found, ...builder.emit().diagnostics];
  ts.sortAndDeduplicateDiagnostics(all).forEach((diagnostic) => reporter.diagnostic(diagnostic));
}

function buildWithReferences(config: Config, disk: ts.System, reporter: Reporter, force: boolean): void {
  const host = ts.createSolutionBuilderHost(disk, builderFactory(reporter), reporter.diagnostic);
  ts.createSolutionBuilder(host, [config.path], { force }).build();
}

const hasReferences = ({ projectReferences = [] }: Config): boolean => projectReferences.length > 0;

export function build(config: Config, reporter: Reporter): void {
  if (hasReferences(config)) buildWithReferences(config, system, reporter, false);
  else buildAlone(config, system, reporter);
}

/** Finds what a build would, and leaves the disk as it is. */
export function check(config: Config, reporter: Reporter): void {
  if (hasReferences(config)) return buildWithReferences(config, scratchSystem(), reporter, true);
  // A spread would lose the config's text, which the options hold unlisted.
  Object.assign(config.options, { noEmit: true });
  buildAlone(config, scratchSystem(), reporter);
}

/** Goes on until the process ends. */
export function watch(config: Config, reporter: Reporter): void {
  const [factory, { diagnostic, status }] = [builderFactory(reporter), reporter];
  if (hasReferences(config)) {
    const host = ts.createSolutionBuilderWithWatchHost(system, factory, diagnostic, undefined, status);
    ts.createSolutionBuilderWithWatch(host, [config.path], {}).build();
  } else {
    ts.createWatchProgram(ts.createWatchCompilerHost(config.path, undefined, system, factory, diagnostic, status));
  }
}
