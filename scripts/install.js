// Runs `npm ci` if node_modules lacks something in the lock file, so that any one npm script works on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isSatisfied([folder, { version, optional }]) {
  // The empty name is the project itself. Optional packages are mostly binaries for other platforms.
  if (folder === "" || optional) return true;
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
}

if (!Object.entries(readJson("package-lock.json").packages).every(isSatisfied)) {
  console.log("Installing dependencies with npm ci");
  // Through a shell, since npm is a .cmd file on Windows. `prepare` would build what the calling script is about to.
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    stdio: "inherit",
    shell: true,
  });
  process.exitCode = status ?? 1;
}
