// Compiles test/programs/model, and bundles it with the built runtime into the text of one function.
// Only the host, the heap's views, the idle loop and the size of a page of pins are the model's own.
import { join, relative } from "node:path";
import MagicString from "magic-string";
import { rollup } from "rollup";
import { parseAst } from "rollup/parseAst";
import { nodesOf } from "../../scripts/syntax.js";
import { buildPrograms } from "../support/programs.js";
import { CHECKOUT } from "../support/project.js";

const RUNTIME = join(CHECKOUT, "build/runtime");
const INSIDE = join(CHECKOUT, "test/model/inside");

const ENTRIES = { "ts-atomic": join(RUNTIME, "index.js"), "ts-atomic/abi": join(RUNTIME, "abi.js") };
/** Scanning pages of the real size would be most of the time that a collection takes here. */
const PINS_PER_PAGE = 16;
const IDLE_LOOP = /for \(let i = 0; i < iterations; i\+\+\)\s+Atomics\.load\(.*\);/;

const nameOf = (id) => relative(RUNTIME, id).replaceAll("\\", "/");

const substitutes = {
  name: "substitutes",

  resolveId(id) {
    if (id === "./probe.js") return join(INSIDE, "probe.js");
    if (id.endsWith("/host.js")) return join(INSIDE, "host.js");
    return id.endsWith("/heap.js") ? join(INSIDE, "heap.js") : ENTRIES[id];
  },

  resolveImportMeta: () => '"model"',

  transform(code, id) {
    if (id === join(RUNTIME, "memory/pins.js"))
      return code.replaceAll(/\d+(?= \/\* Limit\.PinsPerPage)/g, PINS_PER_PAGE);
    if (id !== join(RUNTIME, "engines/backoff.js")) return null;
    if (!IDLE_LOOP.test(code)) throw new Error("The model no longer finds the loop of spin()");
    return code.replace(IDLE_LOOP, "Atomics.pause();");
  },
};

/** These put private fields on other objects, where they never change. */
const STAMPING = /[/\\](marks|handles)\.js$/;
/** Large, and never changed. */
const TABLES = /^contract\//;

const declaredIn = (code, kinds) =>
  parseAst(code)
    .body.filter(({ kind }) => kinds.includes(kind))
    .flatMap(({ declarations }) => declarations.flatMap(({ id }) => (id.type === "Identifier" ? id.name : [])));

/** Lets a snapshot reach all of a thread's state. */
const transparency = {
  name: "transparency",

  transform(code, id) {
    if (STAMPING.test(id)) return null;
    const text = new MagicString(code);
    for (const { type, start } of nodesOf(parseAst(code)))
      if (type === "PrivateIdentifier") text.overwrite(start, start + 1, "_");
    return text.toString().replace(/new Weak(Map|Set)\b/g, "new $1");
  },

  renderChunk(code, { modules }) {
    const own = Object.entries(modules).filter(
      ([id, part]) => part.code && !TABLES.test(nameOf(id)) && !id.startsWith(INSIDE),
    );
    const [constants, variables] = [["const"], ["let", "var"]].map((kinds) =>
      own.flatMap(([, part]) => declaredIn(part.code, kinds)),
    );
    return `${code}
exports.scope = {
  constants: [${constants}],
  variables: () => [${variables}],
  assign: (values) => void ([${variables}] = values),
};`;
  },
};

/** Gives the text, and the part of it that came from each module of the runtime. */
export async function buildBundle() {
  const project = await buildPrograms("model");
  try {
    const build = await rollup({
      input: join(project.folder, "out/model/main.js"),
      external: (id) => id === "machine" || id.startsWith("node:"),
      plugins: [substitutes, transparency],
      // The collections are ordinary transactions, and so have no protocol of their own.
      treeshake: { moduleSideEffects: (id) => !/[/\\]runtime[/\\](collections|threads)[/\\]/.test(id) },
    });
    const [{ code, modules }] = (await build.generate({ format: "cjs" })).output;
    const parts = Object.entries(modules).map(([id, part]) => [nameOf(id), part.code]);
    return { code, modules: Object.fromEntries(parts) };
  } finally {
    project.remove();
  }
}
