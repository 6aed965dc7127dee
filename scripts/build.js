// Builds dist/: tsc, then the collections with the compiler that it has made, then the bundles.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle, hostTypeScript } from "./bundles/bundle.js";
import { buildEditorTools } from "./bundles/editor.js";
import { buildHosts } from "./bundles/hosts.js";
import { buildForRequire } from "./bundles/require.js";
import { buildRuntime } from "./bundles/runtime.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--declarationDir", "dist/types"], { stdio: "inherit" });

await bundle({ bootstrap: "build/transformer/hosts/standalone/bootstrap.js" }, { dir: "build/compiler" }, [
  hostTypeScript,
]);
const { buildRoots } = await import("../build/compiler/bootstrap.js");
const errors = buildRoots(resolve("runtime/collections/tsconfig.json"), { instrumentExports: true });
if (errors !== "") throw new Error(`The collections did not compile:\n${errors}`);

await buildRuntime();
await buildEditorTools();
await buildHosts();
buildForRequire();
