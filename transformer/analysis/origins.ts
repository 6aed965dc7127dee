// Whose code a declaration is: the project's, the language's, this package's, or a library's.
import { posix } from "node:path";
import ts from "typescript";
import { hasModifier } from "../syntax/nodes.js";
import { type LibraryMark, readMark } from "./library-mark.js";
import { memo, once } from "./memo.js";

interface Package {
  readonly name: string | undefined;
  readonly folder: string;
}

/** What TypeScript has on a program, and on a file, but does not declare. */
interface Referring {
  getRedirectFromOutput?(path: ts.Path): object | undefined;
}

interface Resolved {
  readonly resolvedPath: ts.Path;
}

export class Origins {
  /** The files whose code this compilation emits. */
  readonly sources: readonly ts.SourceFile[];
  readonly #sources: ReadonlySet<ts.SourceFile>;
  readonly #projectFolder: string;

  constructor(
    private readonly program: ts.Program & Referring,
    private readonly readFile: (path: string) => string | undefined,
  ) {
    const config = program.getCompilerOptions().configFilePath;
    this.#projectFolder = typeof config === "string" ? posix.dirname(this.#absolute(config)) : this.#absolute(".");
    this.sources = program
      .getSourceFiles()
      .filter((file) => !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file))
      .filter((file) => !file.fileName.endsWith(".json") && (!this.isRuntime(file) || this.isCollection(file)));
    this.#sources = new Set(this.sources);
  }

  #absolute(path: string): string {
    const isAbsolute = /^([a-z]:)?\//i.test(path);
    return isAbsolute ? path : posix.join(this.program.getCurrentDirectory().replaceAll("\\", "/"), path);
  }

  readonly #packageIn = memo((folder: string): Package | undefined => {
    const name = nameIn(this.readFile(`${folder}/package.json`));
    if (name !== undefined) return { name, folder };
    return posix.dirname(folder) === folder ? undefined : this.#packageIn(posix.dirname(folder));
  });

  #packageOf(file: ts.SourceFile): Package {
    const found = this.#packageIn(posix.dirname(this.#absolute(file.fileName)));
    return found ?? { name: undefined, folder: this.#projectFolder };
  }

  /** The same on every machine and under every host: the package, and the path within it. */
  readonly stableName = memo((file: ts.SourceFile): string => {
    const { name, folder } = this.#packageOf(file);
    return posix.join(name ?? "", posix.relative(folder, this.#absolute(file.fileName)));
  });

  /** `src/bank.ts:12:3`, for messages. */
  place(node: ts.Node): string {
    const file = node.getSourceFile();
    return this.placeAt(file, node.getStart(file));
  }

  placeAt(file: ts.SourceFile, position: number): string {
    const { line, character } = file.getLineAndCharacterOfPosition(position);
    return `${this.path(file)}:${line + 1}:${character + 1}`;
  }

  readonly path = memo((file: ts.SourceFile): string =>
    posix.relative(this.#projectFolder, this.#absolute(file.fileName)),
  );

  /** Whether the compiler has a declaration's code, and will emit it. */
  readonly isProject = memo((node: ts.Node): boolean => {
    if (!this.#sources.has(node.getSourceFile())) return false;
    return ts.findAncestor(node, (ancestor) => hasModifier(ancestor, ts.ModifierFlags.Ambient)) === undefined;
  });

  /** Declared by one of the project's own declaration files or `declare` statements. */
  isLocal(node: ts.Node): boolean {
    const file = node.getSourceFile();
    return !this.program.isSourceFileFromExternalLibrary(file) && !this.isBuiltIn(node) && !this.isRuntime(node);
  }

  /** Declared by the output of a project that this one lists under "references". */
  isReferenced(node: ts.Node): boolean {
    const { resolvedPath } = node.getSourceFile() as ts.SourceFile & Resolved;
    return this.program.getRedirectFromOutput?.(resolvedPath) !== undefined;
  }

  isBuiltIn(node: ts.Node): boolean {
    return this.program.isSourceFileDefaultLibrary(node.getSourceFile());
  }

  /** Part of ECMAScript, as opposed to a browser's or a worker's globals. */
  isLanguage(node: ts.Node): boolean {
    return this.isBuiltIn(node) && /\blib\.(es|decorators)[^/]*$/.test(node.getSourceFile().fileName);
  }

  /** Declared by the types of Node or of a browser. */
  isHost(node: ts.Node): boolean {
    return this.isBuiltIn(node) ? !this.isLanguage(node) : this.#packageOf(node.getSourceFile()).name === "@types/node";
  }

  isRuntime(node: ts.Node): boolean {
    return this.#isRuntimeFile(node.getSourceFile());
  }

  readonly #isRuntimeFile = memo((file: ts.SourceFile): boolean =>
    /^ts-atomic\/(dist\/types\/)?runtime\//.test(this.stableName(file)),
  );

  /** The part of the runtime that this compiler builds. */
  isCollection(node: ts.Node): boolean {
    return this.isRuntime(node) && this.stableName(node.getSourceFile()).includes("/runtime/collections/");
  }

  /** Spares other programs many questions to the checker. One that it misses uses collections through handles. */
  readonly usesCollections = once((): boolean =>
    [...this.sources, ...this.libraries()].some(({ text }) =>
      /\bShared(Array|Map|Set|SortedMap|Queue|PriorityQueue|Counter)\b/.test(text),
    ),
  );

  /** How a file imports what compiled code calls. The runtime's own collections are bundled with it. */
  runtimeSpecifier(file: ts.SourceFile): string {
    const name = this.stableName(file);
    return this.isRuntime(file) ? posix.relative(posix.dirname(name), "ts-atomic/runtime/abi.js") : "ts-atomic/abi";
  }

  /** The name by which the `pure` option knows the package of a declaration. */
  packageName(node: ts.Node): string | undefined {
    const ambient = ts.findAncestor(
      node,
      (ancestor) => ts.isModuleDeclaration(ancestor) && ts.isStringLiteral(ancestor.name),
    );
    if (ambient !== undefined) return (ambient as ts.ModuleDeclaration).name.text.replace(/^node:/, "");
    const name = this.isBuiltIn(node) ? undefined : this.#packageOf(node.getSourceFile()).name;
    if (name === "@types/node") return undefined;
    return name?.replace(/^@types\/(.+)__/, "@$1/").replace(/^@types\//, "");
  }

  /** The declaration files of libraries that were compiled with ts-atomic. */
  libraries(): ts.SourceFile[] {
    return this.program.getSourceFiles().filter((file) => !this.isRuntime(file) && this.markOf(file) !== undefined);
  }

  readonly markOf = memo((file: ts.SourceFile): LibraryMark | undefined =>
    file.isDeclarationFile ? readMark(file) : undefined,
  );
}

function nameIn(packageJson: string | undefined): string | undefined {
  try {
    const { name } = JSON.parse(packageJson ?? "{}") as { name?: unknown };
    return typeof name === "string" ? name : undefined;
  } catch {
    return undefined;
  }
}
