// The STAMP samples, built with the plugin, or as a sequential program on ordinary objects.
import { join } from "node:path";
import { CHECKOUT } from "../../test/support/project.js";
import { built, sourcesIn, WITHOUT_PLUGIN } from "../programs.js";

const sources = () => Object.entries(sourcesIn("samples")).filter(([path]) => /^src.(stamp|common)\b/.test(path));
const forwardTo = (target) => `export * from ${JSON.stringify(target)};\n`;

/** A package with the types of ts-atomic, and the code in sequential/. */
const STAND_IN = {
  "node_modules/ts-atomic/package.json": JSON.stringify({ type: "module", exports: "./index.js" }),
  "node_modules/ts-atomic/index.js": forwardTo(new URL("sequential/index.js", import.meta.url)),
  "node_modules/ts-atomic/index.d.ts": forwardTo(join(CHECKOUT, "dist/types/runtime/index.js")),
};

export const atomicBuild = (options) => built(Object.fromEntries(sources()), options);

export async function sequentialBuild() {
  // It loads TypeScript, which a report can do without.
  const { withoutTransactions } = await import("./erase.js");
  const files = Object.fromEntries(sources().map(([path, text]) => [path, withoutTransactions(text)]));
  const compilerOptions = { ...WITHOUT_PLUGIN.compilerOptions, typeRoots: [join(CHECKOUT, "node_modules/@types")] };
  return built({ ...files, ...STAND_IN }, { compilerOptions, installed: true });
}
