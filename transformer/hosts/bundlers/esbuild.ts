import { dirname, extname, join, resolve } from "node:path";
import type { BuildOptions, OnLoadResult, Plugin, PluginBuild } from "esbuild";
import { createEsbuildPlugin } from "unplugin";
import type { BundlerOptions as Options } from "../../option-types.js";
import { canonical } from "../paths.js";
import { type Host, loading, settingsFrom, watchInputs } from "./hooks.js";
import { type Ask, resolveId } from "./resolution.js";
import { Session } from "./session.js";
import { anywhere, type Start, type Workers } from "./workers.js";

export type { Options };

/** esbuild has no workers. So theirs is a build of its own, whose result the main one takes as an asset. */
const ASSET = "ts-atomic-worker";

function entriesIn({ entryPoints = [], absWorkingDir = "." }: BuildOptions): string[] {
  const entries = Object.values(entryPoints) as (string | { in: string })[];
  return entries.map((one) => canonical(resolve(absWorkingDir, typeof one === "string" ? one : one.in)));
}

const formatOf = ({ format, platform }: BuildOptions): string =>
  format ?? (platform === "node" ? "cjs" : platform === "neutral" ? "esm" : "iife");

const extensionOf = ({ outfile, outExtension }: BuildOptions): string =>
  outfile === undefined ? (outExtension?.[".js"] ?? ".js") : extname(outfile);

function ownUrl(options: BuildOptions, isWorker: boolean): string {
  if (formatOf(options) === "esm") return "import.meta.url";
  if (options.platform === "node") return 'require("node:url").pathToFileURL(__filename)';
  return isWorker ? "location.href" : "globalThis.document?.currentScript?.src || location.href";
}

function startOf({ entry }: Workers, options: BuildOptions, isWorker: boolean): Start {
  const own = `const own = ${ownUrl(options, isWorker)};`;
  if (isWorker) return anywhere("new URL(own)", own);
  return anywhere("new URL(asset, own)", `import asset from ${JSON.stringify(`${ASSET}:${entry}`)};\n${own}`);
}

/** What a plugin does with the result, such as reloading a page, is meant for the main build. */
const withoutEnding = ({ name, setup }: Plugin): Plugin => ({
  name,
  setup: (build) => setup({ ...build, onEnd() {}, onDispose() {} }),
});

async function buildWorker(
  { esbuild, initialOptions: main }: PluginBuild,
  workers: Workers,
  own: Plugin,
): Promise<OnLoadResult> {
  const outfile = join(main.outdir ?? dirname(main.outfile ?? "."), ASSET + extensionOf(main));
  const { outputFiles } = await esbuild.build({
    ...main,
    entryPoints: undefined,
    stdin: { contents: workers.entryCode, resolveDir: dirname(workers.entry) },
    outdir: undefined,
    outfile,
    entryNames: undefined,
    globalName: undefined,
    splitting: false,
    sourcemap: main.sourcemap ? "inline" : false,
    write: false,
    logLevel: "silent",
    plugins: main.plugins?.map((plugin) => (plugin.name === own.name ? own : withoutEnding(plugin))),
  });
  return {
    contents: outputFiles.find(({ path }) => path.endsWith(ASSET + extensionOf(main)))?.contents,
    loader: "file",
  };
}

function pluginFor(session: Session, options: BuildOptions, isWorker: boolean): Plugin {
  const host: Host = {
    sessionOf: () => session,
    start: (workers) => startOf(workers, options, isWorker),
    served: (_, __, context) => isWorker || watchInputs(session, context),
  };
  // unplugin's `resolveId` would put each file in a namespace, and so make a second module of it.
  const setup = (build: PluginBuild): void => {
    if (!session.isBundle) return;
    build.onResolve({ filter: new RegExp(`^${ASSET}:`) }, ({ path }) => ({
      path: ASSET + extensionOf(options),
      namespace: path,
      pluginData: session.workersNamed(path),
    }));
    build.onResolve({ filter: /./ }, async ({ path: specifier, importer, kind }) => {
      // With no importer, this hook passes the question on.
      const ask: Ask = async (name, from) =>
        (await build.resolve(name, { kind, resolveDir: dirname(from) })).path || undefined;
      const path = await resolveId(session, ask, specifier, importer);
      return path === undefined ? undefined : { path: resolve(path) };
    });
    build.onLoad({ filter: new RegExp(`^${ASSET}\\.`) }, ({ pluginData }) =>
      buildWorker(build, pluginData as Workers, pluginFor(session, options, true)),
    );
  };
  const loader = (_: string, path: string): "js" | "jsx" => (path.endsWith("x") ? "jsx" : "js");
  return createEsbuildPlugin(() => ({ ...loading(host), esbuild: { setup, loader } }))(undefined);
}

/** Compiles a project's TypeScript for esbuild. */
export default function atomic(options?: Options): Plugin {
  const settings = settingsFrom(options);
  return {
    name: "ts-atomic",
    setup(build) {
      const {
        bundle = false,
        format,
        jsx,
        jsxFactory,
        platform = "browser",
        conditions = ["module"],
      } = build.initialOptions;
      // Unbundled, a module tells workers where it is, which CommonJS cannot do by `import.meta`.
      const isCommonJs = !bundle && format === "cjs";
      const session = new Session(
        { ...settings, conditions: [platform, ...conditions] },
        {
          isBundle: bundle,
          format: isCommonJs ? "commonjs" : "module",
          // esbuild reads no tsconfig for a file that a plugin has resolved.
          keepsJsx: (jsx ?? jsxFactory) !== undefined,
        },
      );
      session.expect(entriesIn(build.initialOptions));
      build.onStart(() => session.restart());
      return pluginFor(session, build.initialOptions, false).setup(build);
    },
  };
}
