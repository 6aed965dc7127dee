import { dirname, resolve } from "node:path";
import { createWebpackPlugin } from "unplugin";
import type { Compiler, LoaderContext, WebpackPluginInstance } from "webpack";
import { once } from "../../analysis/memo.js";
import type { BundlerOptions as Options } from "../../option-types.js";
import { canonical } from "../paths.js";
import { type Context, type Host, loading, settingsFrom, watchInputs } from "./hooks.js";
import { type Ask, resolveId } from "./resolution.js";
import { Session } from "./session.js";
import { byUrl } from "./workers.js";

export type { Options };

function entriesOf({ options: { entry }, context }: Compiler): string[] {
  const paths = typeof entry === "function" ? [] : Object.values(entry).flatMap((one) => one.import ?? []);
  return paths.map((path) => canonical(resolve(context, path)));
}

function loaderOf(context: Context): LoaderContext<unknown> | undefined {
  const native = context.getNativeBuildContext?.();
  return native?.framework === "webpack" ? (native.loaderContext as LoaderContext<unknown>) : undefined;
}

const plugin = createWebpackPlugin((options: Options | undefined, meta) => {
  const { compiler } = (meta as typeof meta & { framework: "webpack" }).webpack;
  const settings = settingsFrom(options);
  // webpack fills in its defaults only after it has applied the plugins.
  const resolver = once(() => compiler.resolverFactory.get("normal", { dependencyType: "esm" }));
  const session = once(() => {
    const conditions = [...resolver().options.conditionNames];
    return new Session({ ...settings, conditions }, { isBundle: true, format: "module" });
  });
  // With no issuer, this plugin passes the question on.
  const ask: Ask = (specifier, importer) =>
    new Promise((done) =>
      resolver().resolve({}, dirname(importer), specifier, {}, (_, path) => done(path || undefined)),
    );

  let hasWarned = false;
  const host: Host = {
    sessionOf: session,
    start: (workers) =>
      compiler.options.externalsPresets.node
        ? { prelude: 'import { Worker } from "worker_threads";', expression: byUrl(workers, "options") }
        : { expression: byUrl(workers, '{ type: "module" }') },
    served(_, __, context) {
      const loader = loaderOf(context);
      // webpack would keep a module for as long as its own file stays the same.
      loader?.cacheable(false);
      watchInputs(session(), context);
      if (hasWarned || !loader?.loaders.some(({ path }) => /[\\/]ts-loader[\\/]/.test(path))) return;
      hasWarned = true;
      context.warn(
        "ts-loader would check what ts-atomic has compiled. Remove it, and check types with ts-atomic check.",
      );
    },
  };
  // Ahead of `make`, where unplugin's `buildStart` would race with the first modules.
  compiler.hooks.thisCompilation.tap("ts-atomic", () => {
    session().expect(entriesOf(compiler));
    session().restart();
  });
  return { ...loading(host), resolveId: (specifier, importer) => resolveId(session(), ask, specifier, importer) };
});

/** Compiles a project's TypeScript for webpack, in place of ts-loader. */
export default function atomic(options?: Options): WebpackPluginInstance {
  return plugin(options);
}
