// What a bundler is given of a project, from one build or edit to the next.
import { posix } from "node:path";
import type ts from "typescript";
import { memo } from "../../analysis/memo.js";
import { areCurrent } from "../inputs.js";
import { isTypeScript, nearest } from "../paths.js";
import { configFor } from "../standalone/configs.js";
import type { Destination } from "../standalone/emit-options.js";
import { type Output, type Request, Snapshot } from "../standalone/snapshot.js";
import { spawnCallsIn } from "../standalone/threads.js";
import { GENERATED, type Workers, workersOf } from "./workers.js";

export type Settings = Omit<Request, "files">;

/** Makes a module call the starter before anything else. A bare import could be dropped as having no effect. */
function starting(output: Output, { starter }: Workers): Output {
  const from = JSON.stringify(`./${posix.basename(starter)}`);
  const line =
    output.format === "module" ? `import $startWorkers from ${from}; $startWorkers();` : `require(${from}).default();`;
  const [lines, map] = [output.code.split("\n"), JSON.parse(output.map) as { mappings: string }];
  const isOpening = (text: string): boolean => /^(#!|(["'])use [\w ]+\2;)/.test(text);
  const at = lines.findLastIndex(isOpening) + 1;
  const mappings = map.mappings.split(";").toSpliced(at, 0, "").join(";");
  return { ...output, code: lines.toSpliced(at, 0, line).join("\n"), map: JSON.stringify({ ...map, mappings }) };
}

export class Session {
  /** Files that are compiled whether or not the config includes them. */
  readonly #files = new Set<string>();
  readonly #expected = new Set<string>();
  /** What the bundler has. A file that it took as it was written has no output. */
  readonly #served = new Map<string, Output | undefined>();
  readonly #workers = new Map<string, Workers>();
  #snapshot: Snapshot | undefined;
  #watched: Snapshot | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly destination: Destination,
  ) {}

  get snapshot(): Snapshot {
    if (this.#snapshot !== undefined) return this.#snapshot;
    const files = [...new Set([...this.#files, ...this.#expected])];
    return (this.#snapshot = new Snapshot({ ...this.settings, files }, this.destination));
  }

  get isBundle(): boolean {
    return this.destination.isBundle;
  }

  /** The files that the compiler read, once in each build. */
  takeUnwatched(): string[] {
    return this.#watched === this.snapshot ? [] : (this.#watched = this.snapshot).inputs.editable;
  }

  /** Entry points and tests, which then cannot come too late. */
  expect(paths: readonly string[]): void {
    for (const path of paths.filter(isTypeScript)) this.#expected.add(path);
  }

  /** For a build that will ask for every module again. */
  restart(): void {
    this.#served.clear();
    this.#watched = undefined;
    this.#forgetIfStale();
  }

  /** For a server, which keeps modules. Returns those that it must no longer use. */
  refresh(): string[] {
    return this.#forgetIfStale() ? this.#withdrawOutdated() : [];
  }

  #forgetIfStale(): boolean {
    if (this.#snapshot !== undefined && areCurrent(this.#snapshot.inputs.stamps)) return false;
    this.#snapshot = undefined;
    return true;
  }

  #withdrawOutdated(): string[] {
    const isOutdated = ([path, served]: [string, Output | undefined]): boolean => {
      const file = this.snapshot.sourceAt(path);
      if (file === undefined) return false;
      const mayDiffer = served?.isAffected || this.snapshot.isAffected(file) || this.#spawns(file);
      return mayDiffer && this.#outputOf(file).code !== served?.code;
    };
    const outdated = this.#files.size === 0 ? [] : [...this.#served].filter(isOutdated).map(([path]) => path);
    for (const path of outdated) this.#served.delete(path);
    return outdated;
  }

  readonly #allowsJavaScript = memo((config: string | undefined): boolean => {
    return config !== undefined && configFor(`${posix.dirname(config)}/`, config).options.allowJs === true;
  });

  #isSource(path: string): boolean {
    if (isTypeScript(path)) return true;
    if (this.#files.size > 0 || path.includes("/node_modules/")) return false;
    return this.#allowsJavaScript(this.settings.tsconfig ?? nearest("tsconfig.json", posix.dirname(path)));
  }

  /** Takes a file into the project. Returns the modules whose output that changes, though the bundler has them. */
  admit(path: string): string[] {
    if (!this.#isSource(path)) return [];
    if (this.#files.size === 0) this.#files.add(path);
    if (this.snapshot.sourceAt(path) !== undefined) return [];
    this.#files.add(path);
    this.#snapshot = undefined;
    return this.#withdrawOutdated();
  }

  sourceAt(path: string): ts.SourceFile | undefined {
    return this.#files.size === 0 ? undefined : this.snapshot.sourceAt(path);
  }

  /** Undefined for a file that is none of the project's. */
  serve(path: string): Output | undefined {
    const file = this.sourceAt(path);
    // First, since its workers are found from the files that the bundle has.
    this.#served.set(path, undefined);
    if (file !== undefined) this.#served.set(path, this.#outputOf(file));
    return this.#served.get(path);
  }

  hasServed(path: string): boolean {
    return this.#served.get(path) !== undefined;
  }

  #spawns(file: ts.SourceFile): boolean {
    return this.isBundle && spawnCallsIn(file, this.snapshot.project).length > 0;
  }

  #outputOf(file: ts.SourceFile): Output {
    const output = this.snapshot.emit(file);
    if (!this.#spawns(file)) return output;
    const bundled = [...this.#served.keys(), ...this.#expected].flatMap((path) => this.sourceAt(path) ?? []);
    const workers = workersOf(bundled, this.snapshot);
    if (workers === undefined) return output;
    for (const path of [workers.starter, workers.entry]) this.#workers.set(posix.basename(path), workers);
    return starting(output, workers);
  }

  /** For an id or a specifier that names one of their modules. */
  workersNamed(name: string): Workers | undefined {
    return this.#workers.get(GENERATED.exec(name)?.[0] ?? "");
  }

  /** The first that it was asked for, and so one of the user's own. */
  get firstFile(): string | undefined {
    return [...this.#files][0];
  }

  /** The source that a specifier names, as the compiler saw it. */
  resolve(specifier: string, importer: string): string | undefined {
    return this.sourceAt(importer) && this.snapshot.importsOf(importer).get(specifier);
  }
}
