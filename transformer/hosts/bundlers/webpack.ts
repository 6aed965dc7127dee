import { resolve } from "node:path";
import { createWebpackPlugin } from "unplugin";
import type { Compiler, WebpackPluginInstance } from "webpack";
import type { BundlerOptions as Options } from "../../option-types.js";
import { canonical } from "../paths.js";
import { type Context, type Host, loading, resolving, settingsFrom, watchInputs } from "./hooks.js";
import { Session } from "./session.js";
import { byUrl } from "./workers.js";

export type { Options };

function entriesOf({ options: { entry }, context }: Compiler): string[] {
  const paths = typeof entry === "function" ? [] : Object.values(entry).flatMap((one) => one.import ?? []);
  return paths.map((path) => canonical(resolve(context, path)));
}

/** webpack would keep a module for as long as its own file stays the same. */
function forbidCaching(context: Context): void {
  const native = context.getNativeBuildContext?.();
  if (native?.framework === "webpack") native.loaderContext?.cacheable(false);
}

const plugin = createWebpackPlugin((options: Options | undefined, meta) => {
  const { compiler } = (meta as typeof meta & { framework: "webpack" }).webpack;
  const session = new Session(settingsFrom(options), { isBundle: true, format: "module" });
  const host: Host = {
    sessionOf: () => session,
    start: (workers) =>
      compiler.options.externalsPresets.node
        ? { prelude: 'import { Worker } from "worker_threads";', expression: byUrl(workers, "options") }
        : { expression: byUrl(workers, '{ type: "module" }') },
    served(_, __, context) {
      forbidCaching(context);
      watchInputs(session, context);
    },
  };
  // Ahead of `make`, where unplugin's `buildStart` would race with the first modules.
  compiler.hooks.thisCompilation.tap("ts-atomic", () => {
    session.expect(entriesOf(compiler));
    session.restart();
  });
  return { ...loading(host), ...resolving(host) };
});

/** Compiles a project's TypeScript for webpack, in place of ts-loader. */
export default function atomic(options?: Options): WebpackPluginInstance {
  return plugin(options);
}
