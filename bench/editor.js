// How long the editor takes to show a file's errors after a keystroke, with the plugin and without it.
// The project is the samples, copied until there are a few hundred files. It needs Linux, and `npm run build` first.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, Project } from "../test/support/project.js";
import { Server } from "../test/support/tsserver.js";

const COPIES = 4;
const KEYSTROKES = 15;
const FILE = "src/0/bank/bank.ts";

/** The milliseconds for which the server's main thread has run, which other work on the machine hardly changes. */
const busyTime = ({ pid }) => parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8")) / 1e6;

async function measure(plugin) {
  const project = new Project({}, { packed: true, plugin, compilerOptions: { lib: ["es2023"] } });
  const filter = (path) => !/build$|\.js(on)?$/.test(path);
  for (let copy = 0; copy < COPIES; copy++)
    cpSync(join(CHECKOUT, "samples"), join(project.folder, `src/${copy}`), { recursive: true, filter });
  const sources = readdirSync(join(project.folder, "src"), { recursive: true }).filter((path) => path.endsWith(".ts"));
  const texts = sources.map((path) => readFileSync(join(project.folder, "src", path), "utf8"));

  const server = new Server(project);
  await server.open(FILE);
  const times = [];
  for (let count = 0; count <= KEYSTROKES; count++) {
    const start = busyTime(server);
    await server.type(FILE, "export", " export");
    await server.diagnostics(FILE);
    times.push(Math.round(busyTime(server) - start));
  }
  await server.stop();
  project.remove();
  const [first, ...rest] = times;
  const lines = texts.join("").split("\n").length;
  return {
    files: sources.length,
    lines,
    "first, ms": first,
    "median, ms": rest.sort((a, b) => a - b)[KEYSTROKES >> 1],
  };
}

console.table({ "without the plugin": await measure({}), "with it": await measure({ name: "ts-atomic/editor" }) });
