// What Rollup and Vite's builds have in common.
import { relative, resolve } from "node:path";
import type { InputOption, ModuleInfo, OutputOptions, PluginContext } from "rollup";
import { canonical } from "../paths.js";
import { fileOf } from "./hooks.js";
import type { Ask } from "./resolution.js";
import type { Session } from "./session.js";
import { anywhere, GENERATED, type Start, type Workers } from "./workers.js";

type Parsed = Pick<ModuleInfo, "id" | "importedIds" | "dynamicallyImportedIds">;

export const entriesIn = (input: InputOption | undefined, root = "."): string[] =>
  (typeof input === "string" ? [input] : Object.values(input ?? {})).map((path) => canonical(resolve(root, path)));

export const asking =
  (context: Pick<PluginContext, "resolve">): Ask =>
  async (specifier, importer) =>
    (await context.resolve(specifier, importer, { skipSelf: true }))?.id;

/** The workers' entry point is one more of the bundle's, and shares its chunks. */
export function startAsChunk({ entry }: Workers, context: PluginContext): Start {
  const reference = context.emitFile({ type: "chunk", id: entry, name: "ts-atomic-worker" });
  return anywhere(`new URL(import.meta.ROLLUP_FILE_URL_${reference})`);
}

export function requireChunks(context: PluginContext, { file, format, inlineDynamicImports }: OutputOptions): void {
  const isOneFile = file !== undefined || format === "iife" || format === "umd" || inlineDynamicImports;
  if (!isOneFile || ![...context.getModuleIds()].some((id) => GENERATED.test(id))) return;
  context.error(
    "This program calls spawn(), so its workers need files of their own. Use output.dir in place of output.file, " +
      'with the format "es" or "cjs", and without inlineDynamicImports.',
  );
}

/** `external`, an alias or another plugin can put other code in the place of a module that transactions call. */
export function requireCompiled(
  context: PluginContext,
  session: Session,
  { id, importedIds, dynamicallyImportedIds }: Parsed,
): void {
  const path = fileOf(id);
  const file = path === undefined ? undefined : session.sourceAt(path);
  if (file === undefined) return;
  const { snapshot } = session;
  const bundled = new Set([...importedIds, ...dynamicallyImportedIds].map(fileOf));
  const replaced = session.hasServed(file.fileName)
    ? snapshot.loadedBy(file).find((one) => snapshot.isAffected(one) && !bundled.has(one.fileName))
    : snapshot.isAffected(file) && file;
  if (!replaced) return;
  context.error(
    `${relative(".", replaced.fileName)} is compiled for transactions, but the bundle takes it from elsewhere, so ` +
      "they might not be atomic. Put ts-atomic first among the plugins, and do not make that module external or an alias.",
  );
}
