// V8 treats a constant of the same module as a constant, and one imported from another module as a variable.
// Bundled, the barriers reach the heap with no loads and no checks, and the runtime loads from one file.
import { resolve } from "node:path";
import { bundle } from "./bundle.js";
import { compact } from "./compact.js";
import { constantBindings } from "./constant-bindings.js";
import { localCopies } from "./local-copies.js";

const ENTRIES = {
  index: "build/runtime/index.js",
  abi: "build/runtime/abi.js",
  worker: "build/runtime/threads/worker.js",
  "bundled-worker": "build/runtime/threads/bundled-worker.js",
  "profile-abi": "build/runtime/profile/abi.js",
  "profile-writer": "build/runtime/profile/writer.js",
  testing: "build/runtime/testing/index.js",
  "testing-worker": "build/runtime/testing/worker/main.js",
};

/** What only some threads of some programs load. */
const APART = ["profile", "contract/profile.js", "testing", "threads/serving.js", "threads/importing.js"].map(
  (path) => `build/runtime/${path}`,
);

const chunkOf = (id, { getModuleInfo }) =>
  getModuleInfo(id).isEntry || APART.some((path) => id.startsWith(resolve(path))) ? undefined : "core";

export async function buildRuntime() {
  await bundle(ENTRIES, { dir: "dist/runtime", manualChunks: chunkOf }, [localCopies, constantBindings, compact]);
}
