import { isAbsolute, resolve } from "node:path";
import { rollup } from "rollup";

/** The compiler has to use the TypeScript that its host hands it. */
export const hostTypeScript = {
  name: "host-typescript",
  resolveId: (id) => (id === "typescript" ? resolve("build/transformer/hosts/typescript.js") : null),
};

/** Bundles what tsc has put in build/. Packages stay outside, unless a plugin resolves them. */
export async function bundle(input, output, plugins = []) {
  const packages = {
    name: "packages",
    resolveId: (id, importer) => (importer && !id.startsWith(".") && !isAbsolute(id) ? false : null),
  };
  const build = await rollup({
    input,
    plugins: [...plugins, packages],
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await build.write({
    chunkFileNames: "[name].js",
    minifyInternalExports: false,
    hoistTransitiveImports: false,
    ...output,
  });
}
