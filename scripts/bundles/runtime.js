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
  join: "build/runtime/threads/join.js",
  testing: "build/runtime/testing/index.js",
  "testing-worker": "build/runtime/testing/worker/main.js",
};

/** What only some threads of some programs load. */
const APART = [
  "profile",
  "contract/profile.js",
  "testing",
  "threads/serving.js",
  "threads/importing.js",
  "platform/node/assignment.js",
];

const BROWSER_ENTRIES = {
  index: ENTRIES.index,
  abi: ENTRIES.abi,
  "bundled-worker": "build/runtime/platform/web/bundled-worker.js",
  join: "build/runtime/platform/web/join.js",
};

/** What a Web Worker runs before it has the heap. None of it may lead to the core. */
const EARLY = [
  "errors.js",
  "one-copy.js",
  ...["arrival", "handover", "scope"].map((name) => `platform/web/${name}.js`),
];

const isAmong = (id, paths) => paths.some((path) => id.startsWith(resolve("build/runtime", path)));

const chunkOf = (id, { getModuleInfo }) => (getModuleInfo(id).isEntry || isAmong(id, APART) ? undefined : "core");

function browserChunkOf(id, graph) {
  if (isAmong(id, EARLY)) return "early";
  return isAmong(id, ["platform/web/assignment.js"]) ? undefined : chunkOf(id, graph);
}

const webPlatform = {
  name: "web-platform",
  resolveId: (id) => (id === "./platform/node/index.js" ? resolve("build/runtime/platform/web/index.js") : null),
  // Only the collections name their module, which nothing loads. A classic script could not say it.
  resolveImportMeta: () => '"ts-atomic"',
};

export async function buildRuntime() {
  const steps = [localCopies, constantBindings, compact];
  await bundle(ENTRIES, { dir: "dist/runtime", manualChunks: chunkOf }, steps);
  await bundle(BROWSER_ENTRIES, { dir: "dist/browser", manualChunks: browserChunkOf }, [webPlatform, ...steps]);
}
