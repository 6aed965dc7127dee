// Builds small projects with tspc, outside the checkout, and runs them in processes of their own.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileWarm, hasWarmCompilers } from "./compilers.js";
import { manifest, unpackInto } from "./tarball.js";

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));
export const ENGINES = ["htm+norec", "htm+tl2", "norec", "tl2", "lock"];

/** Resolves to `{ status, stdout, stderr }` however the command ends. */
export function execute(command, args, { cwd, env, timeout = 100_000 } = {}) {
  // Where this is set, Node takes twice as long to start, and among the tests only npm needs it.
  if (process.env.VITEST && command === process.execPath) env = { NODE_EXTRA_CA_CERTS: undefined, ...env };
  return new Promise((resolve) => {
    const options = { cwd, timeout, killSignal: "SIGKILL", maxBuffer: 2 ** 28, env: { ...process.env, ...env } };
    execFile(command, args, options, (error, stdout, stderr) => {
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

/** Runs the `tspc` command itself, in a new process. */
function tspc(cwd, args, timeout) {
  const command = join(CHECKOUT, "node_modules/ts-patch/bin/tspc.js");
  return execute(process.execPath, [command, "--pretty", "false", ...args], { cwd, timeout });
}

/** Does what `tspc` does in that folder, in a compiler that is already running if there is one. */
export function compile(folder, timeout = 100_000) {
  return hasWarmCompilers() ? compileWarm(folder, timeout) : tspc(folder, [], timeout);
}

export class Project {
  /**
   * `files` maps paths under the project's folder to their text. Sources go in `src/`, and come out in `out/`.
   * With `cold`, each build runs the `tspc` command itself, as one with arguments always does.
   * With `packed`, ts-atomic comes from the tarball, and finds only its own dependencies and the packages in `link`.
   */
  constructor(files, options = {}) {
    const { compilerOptions, plugin, packageJson, link = [], packed = false, installed = false } = options;
    this.cold = options.cold ?? (installed || packed);
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), options.prefix ?? "ts-atomic-")));
    const plugins = [{ transform: "ts-atomic/transformer", transformProgram: true, ...plugin }];
    const defaults = { target: "es2022", module: "nodenext", strict: true, types: ["node"], skipLibCheck: true };
    this.write({
      "package.json": JSON.stringify({ name: "app", type: "module", ...packageJson }),
      "tsconfig.json": JSON.stringify({
        compilerOptions: { ...defaults, rootDir: "src", outDir: "out", plugins, ...compilerOptions },
        include: ["src"],
      }),
      ...files,
    });
    // The caller fills node_modules.
    if (installed) return;
    if (packed) unpackInto(join(this.folder, "node_modules/ts-atomic"));
    else this.link("ts-atomic", CHECKOUT);
    const needed = packed ? Object.keys(manifest.dependencies) : ["typescript"];
    for (const name of [...needed, "@types", ...link]) this.link(name, join(CHECKOUT, "node_modules", name));
  }

  link(name, target) {
    const path = join(this.folder, "node_modules", name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path, "junction");
  }

  write(files) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, path)), { recursive: true });
      writeFileSync(join(this.folder, path), text);
    }
  }

  read(path) {
    return readFileSync(join(this.folder, path), "utf8");
  }

  node(args, options) {
    return execute(process.execPath, args, { cwd: this.folder, ...options });
  }

  /** Diagnostics come on `stdout`. */
  compile(...args) {
    return this.cold || args.length > 0 ? tspc(this.folder, args) : compile(this.folder);
  }

  async build(...args) {
    const { status, stdout, stderr } = await this.compile(...args);
    if (status !== 0) throw new Error(`The build failed:\n${stdout}${stderr}`);
    return this;
  }

  /** Runs `out/<entry>.js`, and resolves to what it printed if it succeeds. */
  async run(entry, { args = [], engine, env, nodeArgs = [], timeout } = {}) {
    const options = { env: { ...(engine && { TS_ATOMIC_ENGINE: engine }), ...env }, timeout };
    const { status, stdout, stderr } = await this.node([...nodeArgs, `out/${entry}.js`, ...args], options);
    if (status !== 0) throw new Error(`${entry} ended with ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
