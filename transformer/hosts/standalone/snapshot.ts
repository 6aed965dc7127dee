// One compilation of a project into memory. What it emits for a file depends on all the others, so a thread or a
// bundle must never mix the output of two snapshots unless they agree.
import { posix } from "node:path";
import ts from "typescript";
import { memo } from "../../analysis/memo.js";
import { isRewritten, type Project } from "../../analysis/project.js";
import { compile, type CompiledProgram } from "../../compile.js";
import { diagnosticAt } from "../../diagnostics.js";
import { isCommonJs } from "../../emit/module.js";
import { pluginEntry, readOptions } from "../../options.js";
import { Inputs } from "../inputs.js";
import { Mistake } from "../mistakes.js";
import { canonical, nearest } from "../paths.js";
import { system } from "./compiler.js";
import { type Config, configFor, locateConfig } from "./configs.js";
import { type Destination, emitOptions, resolutionOptions, withoutConfig } from "./emit-options.js";
import { format } from "./errors.js";
import { Sources } from "./sources.js";

export interface Request {
  /** Compiled along with all that the config includes. The first one picks the config, unless that is given. */
  readonly files: readonly string[];
  readonly tsconfig?: string;
  /** The plugin's options, on top of those in the config. */
  readonly options?: object;
  /** Those by which the host picks among a package's `exports` and `imports`. */
  readonly conditions?: readonly string[];
}

export interface Output {
  readonly code: string;
  readonly map: string;
  readonly format: "module" | "commonjs";
  /** Empty if it compiled. Type errors are not looked for. */
  readonly errors: string;
  /** Whether transactions made it differ from what TypeScript alone would emit. */
  readonly isAffected: boolean;
}

/** That a config includes no file, or has an option from another version of TypeScript, harms nothing here. */
const HARMLESS = new Set([18002, 18003, 5023, 5025, 6046]);

export class Snapshot {
  readonly inputs = new Inputs();
  /** The requested files that the config does not include. */
  readonly strays: readonly string[];
  readonly #host: Sources;
  readonly #program: CompiledProgram;

  constructor(request: Request, destination: Destination, explain: (text: string) => void = system.write) {
    const config = this.#configOf(request.files[0], request.tsconfig);
    const own = config?.options ?? withoutConfig();
    const plugin = { ...pluginEntry(own), ...request.options };
    const problems = [
      ...(config ? ts.getConfigFileParsingDiagnostics(config) : []).filter(({ code }) => !HARMLESS.has(code)),
      ...readOptions(plugin).problems.map((problem) => diagnosticAt(undefined, 0, 0, problem)),
    ];
    if (problems.length > 0) throw new Mistake(format(problems));

    const included = new Set(config?.fileNames.map(canonical));
    for (const file of included) this.inputs.note(`${posix.dirname(file)}/`);
    this.strays = request.files.filter((file) => !included.has(file));

    const options = emitOptions(own, destination);
    const resolving = memo((some: ts.CompilerOptions) => resolutionOptions(some, request.conditions ?? ["node"]));
    const optionsNear = memo((folder: string) => {
      const path = nearest("tsconfig.json", folder);
      return path === undefined || folder.includes("/node_modules/") ? own : this.#optionsOf(path, config);
    });
    this.#host = new Sources(this.inputs, options, (file) =>
      resolving(included.has(file) ? own : optionsNear(posix.dirname(file))),
    );
    // The order of the roots must not depend on who asked first.
    const rootNames = [...included, ...this.strays.toSorted()];
    const parsed = ts.createProgram({ rootNames, options, host: this.#host });
    this.#program = compile(parsed, this.#host, plugin, explain, destination.isBundle);
  }

  readonly #read = (path: string): string | undefined => (this.inputs.note(path), system.readFile(path));

  #configOf(file: string, given: string | undefined): Config | undefined {
    if (given !== undefined) return configFor(file, locateConfig(given), this.#read);
    const path = nearest("tsconfig.json", posix.dirname(file));
    return path === undefined ? undefined : configFor(file, path, this.#read);
  }

  readonly #others = memo((path: string) => configFor(`${posix.dirname(path)}/`, path, this.#read));

  #optionsOf(path: string, config: Config | undefined): ts.CompilerOptions {
    return config !== undefined && posix.dirname(config.path) === posix.dirname(path)
      ? config.options
      : this.#others(path).options;
  }

  get project(): Project {
    return this.#program.project();
  }

  sourceAt(path: string): ts.SourceFile | undefined {
    const file = this.#program.getSourceFile(path);
    return file !== undefined && this.project.origins.isProject(file) ? file : undefined;
  }

  /** The sources that a file imports, by specifier. */
  importsOf(path: string): ReadonlyMap<string, string> {
    return this.#host.imports.get(path) ?? new Map();
  }

  /** The sources that a file's JavaScript imports. */
  readonly loadedBy = memo((file: ts.SourceFile): readonly ts.SourceFile[] => {
    const imports = this.importsOf(file.fileName);
    const { importedFiles } = ts.preProcessFile(this.emit(file).code, true, true);
    return importedFiles.flatMap(({ fileName }) => this.sourceAt(imports.get(fileName) ?? "") ?? []);
  });

  isAffected(file: ts.SourceFile): boolean {
    return isRewritten(file, this.project);
  }

  readonly emit = memo((file: ts.SourceFile): Output => {
    let [code, map] = ["", ""];
    this.#program.emit(file, (path, text) => void (path.endsWith(".map") ? (map = text) : (code = text)));
    const syntax = this.#program.getSyntacticDiagnostics(file);
    return {
      code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
      map: JSON.stringify({ ...JSON.parse(map), sources: [file.fileName], sourceRoot: undefined }),
      format: isCommonJs(file, this.#program.getCompilerOptions()) ? "commonjs" : "module",
      errors: format(syntax.length > 0 ? syntax : this.project.diagnostics.in(file)),
      isAffected: this.isAffected(file),
    };
  });
}
