import type { Plugin, PluginContext } from "rollup";
import { createRollupPlugin } from "unplugin";
import type { BundlerOptions as Options } from "../../option-types.js";
import { asking, entriesIn, requireChunks, requireCompiled, startAsChunk } from "./chunks.js";
import { type Host, loading, settingsFrom, watchInputs } from "./hooks.js";
import { resolveId } from "./resolution.js";
import { Session } from "./session.js";

export type { Options };

const plugin = createRollupPlugin((options?: Options) => {
  // Its conditions are another plugin's.
  const session = new Session({ ...settingsFrom(options), conditions: [] }, { isBundle: true, format: "module" });
  const host: Host = {
    sessionOf: () => session,
    start: (workers, context) => startAsChunk(workers, context as unknown as PluginContext),
    served: (_, __, context) => watchInputs(session, context),
  };
  const rollup: Partial<Plugin> = {
    buildStart({ input }) {
      session.expect(entriesIn(input));
      session.restart();
    },
    async resolveId(specifier, importer) {
      const id = await resolveId(session, asking(this), specifier, importer);
      if (id !== undefined || !specifier.startsWith("ts-atomic/")) return id;
      // The user has not heard of the entry points that compiled code imports. They go where the package goes.
      const runtime = await this.resolve("ts-atomic", importer);
      return runtime === null || runtime.external ? false : null;
    },
    // Compiled code no longer uses `shared` or `atomic`.
    onLog: (_, { code, exporter }) => code !== "UNUSED_EXTERNAL_IMPORT" || exporter !== "ts-atomic",
    moduleParsed(module) {
      requireCompiled(this, session, module);
    },
    outputOptions(output) {
      requireChunks(this, output);
    },
  };
  return { ...loading(host), rollup };
});

/** Compiles a project's TypeScript for Rollup, in place of any other plugin for it. */
export default function atomic(options?: Options): Plugin {
  return plugin(options) as Plugin;
}
