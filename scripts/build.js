// Builds dist/: tsc, then the collections with the compiler that it has made, then one bundle for the runtime and one for the compiler.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { rollup } from "rollup";
import { compact } from "./compact.js";
import { constantBindings } from "./constant-bindings.js";
import { localCopies } from "./local-copies.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const HOST_TYPESCRIPT = resolve("build/transformer/hosts/typescript.js");
const TESTING = resolve("build/runtime/testing");

async function bundle(input, dir, plugins = []) {
  const build = await rollup({
    input,
    external: (id) => id !== "typescript" && !id.startsWith(".") && !isAbsolute(id) && !id.startsWith("build/"),
    plugins: [
      { name: "host-typescript", resolveId: (id) => (id === "typescript" ? HOST_TYPESCRIPT : null) },
      ...plugins,
    ],
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await build.write({
    dir,
    // A program that does not import ts-atomic/testing loads none of it.
    manualChunks: (id, { getModuleInfo }) => (getModuleInfo(id).isEntry || id.startsWith(TESTING) ? undefined : "core"),
    chunkFileNames: "[name].js",
    minifyInternalExports: false,
    hoistTransitiveImports: false,
  });
}

for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--declarationDir", "dist/types"], { stdio: "inherit" });

await bundle({ standalone: "build/transformer/hosts/standalone.js" }, "build/compiler");
const { build } = await import("../build/compiler/standalone.js");
const errors = build(resolve("runtime/collections/tsconfig.json"), { instrumentExports: true });
if (errors !== "") throw new Error(`The collections did not compile:\n${errors}`);

// V8 treats a constant of the same module as a constant, and one imported from another module as a variable.
// Bundled, the barriers reach the heap with no loads and no checks, and the runtime loads from one file.
await bundle(
  {
    index: "build/runtime/index.js",
    abi: "build/runtime/abi.js",
    worker: "build/runtime/threads/worker.js",
    testing: "build/runtime/testing/index.js",
    "testing-worker": "build/runtime/testing/worker/main.js",
  },
  "dist/runtime",
  [localCopies, constantBindings, compact],
);
await bundle({ tspc: "build/transformer/hosts/tspc.js" }, "dist/transformer");
