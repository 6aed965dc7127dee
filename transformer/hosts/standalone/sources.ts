// A compiler host for programs that are emitted into memory, and made again whenever a file changes.
import { posix } from "node:path";
import ts from "typescript";
import type { Inputs } from "../inputs.js";
import { isTypeScript } from "../paths.js";
import { isLibraryFile, LIBRARY_FOLDER, system } from "./compiler.js";

/** A tree is bound once, so it serves only programs whose options are the same. */
const trees = new Map<string, { stamp: string; file: ts.SourceFile }>();

export class Sources implements ts.CompilerHost {
  /** For each file, the sources that its specifiers name. */
  readonly imports = new Map<string, Map<string, string>>();
  readonly jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  readonly #settings: string;
  readonly #resolutions = new Map<ts.CompilerOptions, ts.ModuleResolutionCache>();

  /** A file of another package resolves its imports by that package's options, which `optionsFor` gives. */
  constructor(
    private readonly inputs: Inputs,
    options: ts.CompilerOptions,
    private readonly optionsFor: (file: string) => ts.CompilerOptions,
  ) {
    this.#settings = JSON.stringify(options);
  }

  #noted(path: string): string {
    if (!isLibraryFile(path)) this.inputs.note(path);
    return path;
  }

  // TypeScript passes these around without their receiver.
  readonly readFile = (path: string): string | undefined => system.readFile(this.#noted(path));
  readonly fileExists = (path: string): boolean => system.fileExists(this.#noted(path));
  readonly directoryExists = (path: string): boolean =>
    system.directoryExists(this.#noted(path.replace(/(.)\/$/, "$1")));
  readonly getDirectories = (path: string): string[] => system.getDirectories(this.#noted(`${path}/`));
  readonly realpath = (path: string): string => system.realpath?.(path) ?? path;
  readonly getCurrentDirectory = (): string => process.cwd();
  readonly useCaseSensitiveFileNames = (): boolean => system.useCaseSensitiveFileNames;
  readonly getCanonicalFileName = (name: string): string =>
    system.useCaseSensitiveFileNames ? name : name.toLowerCase();
  readonly getNewLine = (): string => "\n";
  readonly getDefaultLibLocation = (): string => LIBRARY_FOLDER;
  readonly getDefaultLibFileName = (options: ts.CompilerOptions): string =>
    `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`;
  readonly writeFile = (): void => {};

  readonly getSourceFile: ts.CompilerHost["getSourceFile"] = (path, parsing) => {
    const format = typeof parsing === "object" ? parsing.impliedNodeFormat : undefined;
    const [key, stamp] = [`${this.#settings} ${format} ${path}`, isLibraryFile(path) ? "" : this.inputs.note(path)];
    const known = trees.get(key);
    if (known?.stamp === stamp) return known.file;
    const text = system.readFile(path);
    if (text === undefined) return undefined;
    const file = ts.createSourceFile(path, text, parsing);
    trees.set(key, { stamp, file });
    return file;
  };

  readonly resolveModuleNameLiterals: ts.CompilerHost["resolveModuleNameLiterals"] = (literals, path, _, own, file) => {
    const options = this.optionsFor(path);
    if (!this.#resolutions.has(options))
      this.#resolutions.set(
        options,
        ts.createModuleResolutionCache(posix.dirname(path), this.getCanonicalFileName, options),
      );
    const imports = this.imports.get(path) ?? new Map<string, string>();
    this.imports.set(path, imports);

    return literals.map((literal) => {
      const [cache, mode] = [this.#resolutions.get(options), ts.getModeForUsageLocation(file, literal, own)];
      const { resolvedModule } = ts.resolveModuleName(literal.text, path, options, this, cache, undefined, mode);
      if (resolvedModule === undefined) return { resolvedModule };
      const isSource =
        isTypeScript(resolvedModule.resolvedFileName) ||
        (own.allowJs && /jsx?$/.test(resolvedModule.extension) && !resolvedModule.isExternalLibraryImport);
      if (!isSource) return { resolvedModule };
      // TypeScript that is imported from another package is still run from its source, so it is the project's.
      const resolvedFileName = this.realpath(resolvedModule.resolvedFileName);
      imports.set(literal.text, resolvedFileName);
      const { extension, resolvedUsingTsExtension } = resolvedModule;
      return { resolvedModule: { resolvedFileName, extension, resolvedUsingTsExtension } };
    });
  };
}
