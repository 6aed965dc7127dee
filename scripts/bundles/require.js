// What `require` finds. It leads to the very same ES modules, since a thread has room for one runtime. TypeScript's
// older ways of resolving modules would refuse those if they were named directly.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

const FOLDER = "dist/require";

const from = (path) => JSON.stringify(posix.relative(FOLDER, path).replace(/\.d\.ts$/, ".js"));

/** A module with a default export is that export, as users of CommonJS expect of a plugin. */
function wrappers({ types, default: module }) {
  const isDefault = /^export default |\bas default\b/m.test(readFileSync(types, "utf8"));
  const declared = isDefault ? `import plugin from ${from(types)};\nexport = plugin;` : `export * from ${from(types)};`;
  return {
    ".cjs": `module.exports = require(${from(module)})${isDefault ? ".default" : ""};\n`,
    ".d.cts": `// @ts-ignore Node can require an ES module.\n${declared}\n`,
  };
}

export function buildForRequire() {
  mkdirSync(FOLDER);
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const { require: path, default: module } of Object.values(exports)) {
    if (path === undefined) continue;
    for (const [extension, text] of Object.entries(wrappers(module)))
      writeFileSync(path.replace(".cjs", extension), text);
  }
}
