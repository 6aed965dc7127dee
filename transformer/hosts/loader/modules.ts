// The modules of one thread, which all come from one compilation, or from several that agree.
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Mistake, plain } from "../mistakes.js";
import { isTypeScript } from "../paths.js";
import type { Request } from "../standalone/snapshot.js";
import { cameTooLate } from "../strays.js";
import { type Compilation, compilationFor, type Module } from "./cache.js";

/** All that it takes to go on in another thread. */
export interface State {
  readonly request: Request;
  readonly compilation?: Compilation;
}

export interface Loaded {
  readonly source: string;
  readonly format: Module["format"];
}

function withMap({ code, map }: Module, path: string): string {
  const located = JSON.stringify({ ...JSON.parse(map), sources: [pathToFileURL(path).href] });
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(located).toString("base64")}\n`;
}

export class Modules {
  /** A file that ran as it was written has no module. */
  readonly #loaded = new Map<string, Module | undefined>();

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
      if (wanted?.isAffected && wanted.code !== used?.code) throw new Mistake(cameTooLate(newcomer, other));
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
      if (isTypeScript(path) && existsSync(path)) this.include(path);
      const module = this.#at(path);
      if (module?.errors) throw new Mistake(module.errors);
      this.#loaded.set(path, module);
      return module && { source: withMap(module, path), format: module.format };
    } catch (error) {
      throw error instanceof Mistake
        ? new Error(`ts-atomic could not compile ${path}.\n${plain(error.message)}`)
        : error;
    }
  }
}
