// The package as npm packs it, made once for a run of the tests.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = "TS_ATOMIC_TEST_TARBALL";

export const manifest = JSON.parse(readFileSync(join(CHECKOUT, "package.json"), "utf8"));

/** Vitest's `globalSetup`. Returns what removes the tarball. */
export default function setup() {
  const folder = (process.env[FOLDER] = mkdtempSync(join(tmpdir(), "ts-atomic-")));
  return () => rmSync(folder, { recursive: true, force: true });
}

/** Packs a copy without scripts, since `prepare` would rebuild dist/ under the other tests. */
function pack(target) {
  const copy = mkdtempSync(join(process.env[FOLDER], "copy-"));
  for (const path of [...manifest.files, "README.md", "LICENSE"]) {
    cpSync(join(CHECKOUT, path), join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const [{ filename }] = JSON.parse(execFileSync("npm pack --json", { cwd: copy, shell: true, encoding: "utf8" }));
  // Another test file may be doing the same.
  renameSync(join(copy, filename), target);
}

export function tarball() {
  if (!(FOLDER in process.env)) process.once("exit", setup());
  const path = join(process.env[FOLDER], "ts-atomic.tgz");
  if (!existsSync(path)) pack(path);
  return path;
}

/** Leaves in a folder what npm would install there. */
export function unpackInto(folder) {
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-xzf", tarball(), "--strip-components=1", "-C", folder]);
}
