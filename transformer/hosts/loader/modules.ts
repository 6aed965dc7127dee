// The modules of one thread, which all come from one compilation, or from several that agree.
import { Mistake, plain } from "../mistakes.js";
import { nodeModule } from "../node-modules.js";
import { isTypeScript } from "../paths.js";
import type { Request } from "../standalone/snapshot.js";
import { cameTooLate } from "../strays.js";
import { compilationFor } from "./cache.js";
import { type Compilation, type Module, sourceOf } from "./compilation-format.js";

/** All that it takes to go on in another thread. */
export interface State {
  readonly request: Request;
  readonly compilation?: Compilation;
}

export interface Loaded {
  readonly source: string;
  readonly format: Module["format"];
}

export class Modules {
  /** The source of each. A file that ran as it was written has none. */
  readonly #loaded = new Map<string, string | undefined>();

  constructor(public state: State) {}

  #at(path: string): Module | undefined {
    return this.state.compilation?.modules[path];
  }

  /** Compiles the project with a file in it, unless that has been done. */
  include(path: string): void {
    const { request: first, compilation: known } = this.state;
    if (known === undefined && first.files.length > 0) this.#adopt(first, first.files[0]);
    if (this.#at(path) === undefined) this.#adopt({ ...first, files: [...first.files, path] }, path);
  }

  #adopt(request: Request, newcomer: string): void {
    const compilation = compilationFor(request);
    for (const [other, used] of this.#loaded) {
      const wanted = compilation.modules[other] as Module | undefined;
      if (wanted?.isAffected && sourceOf(compilation, wanted) !== used) throw new Mistake(cameTooLate(newcomer, other));
    }
    this.state = { request, compilation };
  }

  /** Those of a file and of all that it imports. */
  errorsFrom(path: string): string {
    const reached = new Set([path]);
    for (const one of reached) for (const next of Object.values(this.#at(one)?.imports ?? {})) reached.add(next);
    return [...reached].map((one) => this.#at(one)?.errors ?? "").join("");
  }

  /** The source that a specifier names, as the compiler saw it. */
  resolve(specifier: string, importer: string): string | undefined {
    const imports = this.#at(importer)?.imports ?? {};
    return Object.hasOwn(imports, specifier) ? imports[specifier] : undefined;
  }

  /** Undefined for a file that is none of the project's. */
  load(path: string): Loaded | undefined {
    try {
      if (isTypeScript(path) && nodeModule("fs").existsSync(path)) this.include(path);
      const module = this.#at(path);
      if (module?.errors) throw new Mistake(module.errors);
      const loaded = module && {
        source: sourceOf(this.state.compilation as Compilation, module),
        format: module.format,
      };
      this.#loaded.set(path, loaded?.source);
      return loaded;
    } catch (error) {
      throw error instanceof Mistake
        ? new Error(`ts-atomic could not compile ${path}.\n${plain(error.message)}`)
        : error;
    }
  }
}
