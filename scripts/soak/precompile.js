// Half of a victim's short life would go on finding and compiling modules. This makes one script of them, runtime
// included, which each worker runs from V8's code cache.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { rollup } from "rollup";

/** The first worker that ends by itself writes the cache, which then has the functions that it ran. */
const ENTRY = `
const { existsSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const [filename, cache] = [__dirname + "/roles.bundle", __dirname + "/roles.cache"];
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new (require("node:vm").Script)(readFileSync(filename, "utf8"), { filename, cachedData });
process.once("exit", () => {
  if (existsSync(cache)) return;
  writeFileSync(cache + process.pid, script.createCachedData());
  renameSync(cache + process.pid, cache);
});
script.runInThisContext()({}, require, filename);
`;

const ownPackage = {
  name: "own-package",
  resolveId: (id) => (id.startsWith("ts-atomic") ? fileURLToPath(import.meta.resolve(id)) : null),
  // Only roles that the soak does not use import anything late.
  resolveDynamicImport: () => false,
};

/** Gives the path of the file to start workers on. */
export async function precompileRoles(project) {
  const input = join(project.folder, "out/faults/roles.js");
  const build = await rollup({ input, external: /^node:/, treeshake: false, plugins: [ownPackage] });
  const wrapper = { banner: "(function (exports, require, __filename) {", footer: "})" };
  const { output } = await build.generate({ format: "cjs", exports: "named", ...wrapper });
  project.write({ "out/faults/roles.bundle": output[0].code, "out/faults/roles.cjs": ENTRY });
  return join(project.folder, "out/faults/roles.cjs");
}
