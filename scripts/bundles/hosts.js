import { chmodSync } from "node:fs";
import { bundle, hostTypeScript } from "./bundle.js";

const HOSTS = "build/transformer/hosts";
const BUNDLERS = ["vite", "esbuild", "rollup", "webpack"];

/** These find each other by name, in one folder. */
const STANDALONE = {
  cli: `${HOSTS}/cli/main.js`,
  register: `${HOSTS}/loader/register.js`,
  hooks: `${HOSTS}/loader/hooks.js`,
  "compile-process": `${HOSTS}/loader/compile-process.js`,
  ...Object.fromEntries(BUNDLERS.map((name) => [name, `${HOSTS}/bundlers/${name}.js`])),
};

/** Every thread of a program loads this and all that it imports, so they make one file. */
const LOADER = `${HOSTS}/loader/require.js`;

export async function buildHosts() {
  // Each has a compiler of its own, since one process may use both, with different TypeScripts.
  await bundle({ tspc: `${HOSTS}/tspc.js` }, { dir: "dist/transformer" }, [hostTypeScript]);
  await bundle(STANDALONE, { dir: "dist/hosts", manualChunks: { loader: [LOADER] } }, [hostTypeScript]);
  chmodSync("dist/hosts/cli.js", 0o755);
}
