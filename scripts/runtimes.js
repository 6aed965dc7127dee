// Installs each runtime from npm, runs the samples on it from the packed package, and writes the table in docs/runtimes.md.
// Names on the command line, such as node@22 or bun, pick some runtimes, and then the table is only printed.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { CHECKOUT, execute } from "../test/support/project.js";
import { manifest, tarball } from "../test/support/tarball.js";

const RUNTIMES = ["node@20", "node@22", "node@24", "node@26", "bun", "deno"];
const ARGUMENTS = { deno: ["run", "--allow-all"] };
const COMMAND = `node_modules/ts-atomic/${manifest.bin["ts-atomic"]}`;
const OFFLINE = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", NO_COLOR: "1" };
const STAMP = ["bayes", "genome", "intruder", "kmeans", "labyrinth", "ssca2", "vacation", "yada"];

/** The samples check their own results. `proof` is what one prints when it has. */
const sample = (name, args, proof) => ({ commands: [[`build/${name}/main.js`, ...args]], proof });
/** What it prints is its cell. */
const check = (name) => ({ commands: [["build/runtimes/main.js", name]] });

const ROWS = {
  "`bank`": sample("bank", ["50000"], /after: kept\n.*wrong total: 0 of/),
  "`booking`": sample("booking", [], /^with atomic: 50 tickets for 50 seats/),
  "`checkout`": sample("checkout", [], /every object is exactly as it was/),
  "`file-io`": sample("file-io", ["200"], /each line once, and in order/),
  "`linked-set`": sample("linked-set", ["20000"], /invariants hold/),
  "`lru-cache`, with piscina": sample("lru-cache", ["2000"], /every answer is right/),
  "`philosophers`": sample("philosophers", ["5000"], /no fork was ever in two hands/),
  "`pipeline`": sample("pipeline", ["500"], /each kind in order/),
  "`red-black-tree`": sample("red-black-tree", ["20000"], /invariants hold/),
  "`stamp`, all eight": { commands: STAMP.map((name) => ["build/stamp/main.js", name, "test"]), proof: /verified: / },
  "`word-count`": sample("word-count", ["node_modules/ts-atomic/docs"], /counts the same/),
  "Any worker inherits the heap": check("inheritance"),
  "Errors come back from workers": check("errors"),
  "`terminate()` of a spawned thread": check("termination"),
  "A `Worker` killed halfway": check("killing"),
  "`explore`": { ...check("exploring"), refusal: /Run this test under Node/ },
  "`ts-atomic run`": { commands: [[COMMAND, "run", "runtimes/main.ts", "errors"]], refusal: /run needs Node/ },
};

function install(folder, packages) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module", private: true }));
  execSync(`npm install --no-audit --no-fund --loglevel=error "${packages.join('" "')}"`, { cwd: folder });
}

function buildSamples(app) {
  install(app, [tarball(), ...["piscina", "@types/node"].map((name) => `${name}@${manifest.devDependencies[name]}`)]);
  const isWanted = (path) => !/samples.(build|maze|check-then-act)$/.test(path);
  cpSync(join(CHECKOUT, "samples"), app, { recursive: true, filter: isWanted });
  cpSync(join(CHECKOUT, "test/programs/runtimes"), join(app, "runtimes"), { recursive: true });
  const config = join(app, "tsconfig.json");
  writeFileSync(config, readFileSync(config, "utf8").replace("../dist/transformer/tspc.js", "ts-atomic/transformer"));
  execSync("npx --no-install ts-atomic build", { cwd: app, stdio: "inherit" });
}

async function cellOf(run, { commands, proof, refusal }) {
  let verdict;
  for (const command of commands) {
    const { status, stdout, stderr } = await run(command);
    if (status !== 0 && refusal?.test(stderr)) return "refused";
    verdict = proof?.test(stdout) ? "yes" : !proof && stdout.trim();
    if (status === 0 && verdict) continue;
    console.error(`${command.join(" ")} ended with ${status}:\n${stdout}${stderr}`);
    process.exitCode = 1;
    return "**fails**";
  }
  return verdict;
}

async function columnOf(runtime, folder, app) {
  const [name] = runtime.split("@");
  install(folder, [runtime]);
  const options = { cwd: app, env: OFFLINE, timeout: 120_000 };
  const program = join(folder, "node_modules/.bin", name);
  const [version] = /\d+\.\d+\.\d+/.exec((await execute(program, ["--version"], options)).stdout);
  const column = [`${name[0].toUpperCase()}${name.slice(1)} ${version}`];
  console.error(column[0]);
  const run = (command) => execute(program, [...(ARGUMENTS[name] ?? []), ...command], options);
  for (const row of Object.values(ROWS)) column.push(await cellOf(run, row));
  return column;
}

function tableOf(columns) {
  const lines = ["Program", ...Object.keys(ROWS)].map((title, row) => [title, ...columns.map((cells) => cells[row])]);
  lines.splice(1, 0, Array(columns.length + 1).fill("-"));
  return lines.map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

const picked = process.argv.slice(2);
const unknown = picked.find((name) => !RUNTIMES.includes(name));
if (unknown !== undefined) {
  console.error(`There is no runtime ${unknown}. Pick from ${RUNTIMES.join(", ")}.`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "ts-atomic-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
const app = join(folder, "app");
buildSamples(app);
const columns = [];
for (const runtime of picked.length > 0 ? picked : RUNTIMES) {
  columns.push(await columnOf(runtime, join(folder, runtime.replace("@", "-")), app));
}

const filepath = join(CHECKOUT, "docs/runtimes.md");
const table = await format(tableOf(columns), { ...(await resolveConfig(filepath)), filepath });
console.log(table);
if (picked.length === 0) writeFileSync(filepath, readFileSync(filepath, "utf8").replace(/(^\|.*\n)+/m, table));
