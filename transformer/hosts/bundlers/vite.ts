import type { PluginContext } from "rollup";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import type { DevEnvironment, Environment, EnvironmentModuleNode, Plugin, UserConfig } from "vite";
import { once } from "../../analysis/memo.js";
import type { BundlerOptions as Options } from "../../option-types.js";
import { Mistake } from "../mistakes.js";
import { canonical } from "../paths.js";
import { hasSharedClass } from "../standalone/threads.js";
import { asking, entriesIn, requireCompiled, startAsChunk } from "./chunks.js";
import { fileOf, type Host, loading, SCRIPT, settingsFrom, watchInputs } from "./hooks.js";
import { resolveId } from "./resolution.js";
import { Session, type Settings } from "./session.js";
import { configureVitest, loaderFor, ownFiles, prepareWorkers, testFilesOf, type VitestContext } from "./vitest.js";
import { byUrl, GENERATED } from "./workers.js";

export type { Options };

const environmentOf = (context: object): Environment => (context as { environment: Environment }).environment;

const conditionsOf = ({ config: { resolve, isProduction } }: Environment): string[] =>
  resolve.conditions.map((name) => name.replace("development|production", isProduction ? "production" : "development"));

const modulesOf = ({ moduleGraph }: DevEnvironment, paths: readonly string[]): EnvironmentModuleNode[] =>
  paths.flatMap((path) => [...(moduleGraph.getModulesByFile(path) ?? [])]);

function invalidate(environment: DevEnvironment, paths: readonly string[]): void {
  for (const module of modulesOf(environment, paths)) environment.moduleGraph.invalidateModule(module);
}

/** A session for each of Vite's environments. The build of a page's workers has the same name, and shares the page's. */
class Sessions implements Host {
  watcher: { add(paths: string[]): unknown } | undefined;
  readonly #byName = new Map<string, Session>();
  #vitest: { isInBrowser: boolean; testFiles(): Promise<string[]> } | undefined;

  constructor(private readonly settings: Settings) {}

  underVitest(context: VitestContext): void {
    this.#vitest = { isInBrowser: context.project.config.browser.enabled, testFiles: once(() => testFilesOf(context)) };
  }

  /** Under vitest, jsdom's environment calls itself a client too. */
  #runsInPlace({ mode, config }: Environment): boolean {
    return mode === "dev" && (config.consumer === "server" || this.#vitest?.isInBrowser === false);
  }

  of(environment: Environment): Session {
    const key = `${environment.name} ${environment.mode}`;
    const destination = { isBundle: !this.#runsInPlace(environment), format: "module", keepsJsx: true } as const;
    if (!this.#byName.has(key))
      this.#byName.set(key, new Session({ ...this.settings, conditions: conditionsOf(environment) }, destination));
    return this.#byName.get(key) as Session;
  }

  readonly sessionOf: Host["sessionOf"] = (context) => this.of(environmentOf(context));

  readonly mayLoad: Host["mayLoad"] = async (path, context) => {
    const environment = environmentOf(context);
    this.of(environment).expect((await this.#vitest?.testFiles()) ?? []);
    if (environment.mode !== "dev" || this.#runsInPlace(environment)) return true;
    // Vite applies `server.fs` only to the files that it reads itself.
    return (await import("vite")).isFileLoadingAllowed(environment.config, path);
  };

  readonly start: Host["start"] = (workers, context) =>
    environmentOf(context).config.consumer === "server"
      ? startAsChunk(workers, context as unknown as PluginContext)
      : { expression: byUrl(workers, '{ type: "module" }') };

  readonly withdraw: Host["withdraw"] = (paths, context) => {
    const environment = environmentOf(context);
    if (environment.mode !== "dev") return false;
    invalidate(environment, paths);
    environment.hot.send({ type: "full-reload" });
    return true;
  };

  readonly served: Host["served"] = (path, session, context) => {
    const { mode, config } = environmentOf(context);
    // A server would take a file that a module watches for one that it imports.
    if (mode === "dev") this.watcher?.add(session.takeUnwatched().filter((one) => !one.startsWith(`${config.root}/`)));
    else if (!config.isWorker) watchInputs(session, context);
    if (!session.isBundle) prepareWorkers(path, session, this.settings);
  };
}

/** A module that has run cannot be mended by replacing the edited one, and the heap keeps a class's first layout. */
function afterEdit(environment: DevEnvironment, session: Session, edited: string): void {
  try {
    const outdated = session.refresh();
    invalidate(environment, outdated);
    const file = session.sourceAt(edited);
    const hasClass = file !== undefined && outdated.length > 0 && hasSharedClass(file, session.snapshot.project);
    if (hasClass || outdated.some((path) => path !== edited)) environment.hot.send({ type: "full-reload" });
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    // The config is broken. Each module will say so when it is loaded.
    environment.moduleGraph.invalidateAll();
  }
}

/** Vite looks for packages to bundle ahead by parsing the sources, and would stop at the first block. */
function scanning(settings: Settings, isRolldown: boolean): UserConfig["optimizeDeps"] {
  const session = new Session(settings, { isBundle: false, format: "module", keepsJsx: true });
  const compiled = (id: string): string | undefined => {
    const path = fileOf(id);
    if (path === undefined || path.includes("/node_modules/")) return undefined;
    session.admit(path);
    return session.serve(path)?.code;
  };
  if (isRolldown) {
    const plugin = { name: "ts-atomic:scan", load: { filter: { id: SCRIPT }, handler: compiled } };
    return { rolldownOptions: { plugins: [plugin] } };
  }
  const setup = (build: import("esbuild").PluginBuild): void =>
    build.onLoad({ filter: SCRIPT }, ({ path }) => {
      const contents = compiled(path);
      return contents === undefined ? undefined : { contents, loader: "jsx" };
    });
  return { esbuildOptions: { plugins: [{ name: "ts-atomic:scan", setup }] } };
}

function common(sessions: Sessions, vite: Partial<Plugin>): Plugin {
  const resolving: Partial<Plugin> = {
    resolveId(specifier, importer) {
      return resolveId(sessions.of(this.environment), asking(this as unknown as PluginContext), specifier, importer);
    },
  };
  const hooks: UnpluginOptions = { ...loading(sessions), vite: { ...resolving, ...vite } };
  return createVitePlugin(() => hooks)(undefined) as Plugin;
}

/** Compiles a project's TypeScript for Vite's builds and dev server, and for vitest. */
export default function atomic(options?: Options): Plugin {
  const settings = settingsFrom(options);
  const sessions = new Sessions(settings);
  const plugin = common(sessions, {
    config({ worker }) {
      const isRolldown = this?.meta !== undefined && "rolldownVersion" in this.meta;
      return {
        // A worker loads its modules once it has the heap, which takes code splitting.
        worker: { format: worker?.format ?? "es", plugins: () => [common(sessions, {})] },
        optimizeDeps: { exclude: ["ts-atomic"], ...scanning(settings, isRolldown) },
        ...(process.env.VITEST && { test: { server: { deps: { external: [ownFiles()] } } } }),
      };
    },
    configureServer({ watcher }) {
      sessions.watcher = watcher;
      process.env.TS_ATOMIC_LOADER = loaderFor(settings);
    },
    buildStart({ input }) {
      if (this.environment.mode !== "build") return;
      const session = sessions.of(this.environment);
      session.expect(entriesIn(input, this.environment.config.root));
      session.restart();
    },
    moduleParsed(module) {
      requireCompiled(this as unknown as PluginContext, sessions.of(this.environment), module);
    },
    // Vite would give the path by which a browser asks for the file.
    resolveFileUrl: ({ moduleId, relativePath }) =>
      GENERATED.test(moduleId) ? `new URL(${JSON.stringify(relativePath)}, import.meta.url).href` : null,
    perEnvironmentWatchChangeDuringDev: true,
    watchChange(path) {
      const { environment } = this;
      if (environment.mode === "dev") afterEdit(environment, sessions.of(environment), canonical(path));
    },
  });
  return Object.assign(plugin, {
    configureVitest(context: VitestContext) {
      configureVitest(context, settings);
      sessions.underVitest(context);
    },
  });
}
