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

export async function buildHosts() {
  // Each has a compiler of its own, since one process may use both, with different TypeScripts.
  await bundle({ tspc: `${HOSTS}/tspc.js` }, { dir: "dist/transformer" }, [hostTypeScript]);
  await bundle(STANDALONE, { dir: "dist/hosts" }, [hostTypeScript]);
  chmodSync("dist/hosts/cli.js", 0o755);
}
