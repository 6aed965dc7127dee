// A tspc that stays alive, and builds each folder that it is sent. Most of a small build's time goes to loading
// TypeScript, warming it up, and parsing the same declarations, so this pays for those once.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";

const require = createRequire(import.meta.resolve("ts-patch/compiler/tsc.js"));
const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url)).replaceAll("\\", "/");

/** The very code that tspc runs, but for its last statement, which would start a build. */
function loadTspc() {
  const { js, tsModule } = require("..").getLiveModule("tsc.js");
  const start = /tsp\.execTsc\(\);\s*$/;
  if (!start.test(js)) throw new Error("This version of ts-patch starts tsc in a way that the tests do not know.");
  const ending = `
    const createPlainHost = createCompilerHostWorker;
    createCompilerHostWorker = (options, ...rest) => adapt(createPlainHost(options, ...rest), options);
    return tsp.getTsInstance();`;
  const module = { exports: {} };
  const __filename = tsModule.modulePath;
  const scope = { exports: module.exports, require, module, __filename, __dirname: dirname(__filename), adapt };
  return compileFunction(js.replace(start, ending), Object.keys(scope))(...Object.values(scope));
}

const parsed = new Map();

/** Programs share the checkout's declarations on the same terms as an editor's projects do. */
function adapt(host, options) {
  // These builds write a version on each file.
  if (options.incremental || options.composite) return host;
  const settings = ts.getKeyForCompilerOptions(options, ts.sourceFileAffectingCompilerOptions);
  const { getSourceFile } = host;
  host.getSourceFile = (path, format, ...rest) => {
    if (!path.startsWith(CHECKOUT) || !ts.isDeclarationFileName(path)) return getSourceFile(path, format, ...rest);
    const key = `${path} ${format.impliedNodeFormat} ${settings}`;
    if (parsed.get(key)?.text !== host.readFile(path)) parsed.set(key, getSourceFile(path, format, ...rest));
    return parsed.get(key);
  };
  return host;
}

const ts = loadTspc();

function build(folder) {
  const result = { status: undefined, stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) process[stream].write = (text) => void (result[stream] += text);
  Object.assign(ts.sys, {
    getCurrentDirectory: () => folder,
    exit: (status = 0) => void (result.status ??= status),
  });
  process.chdir(folder);
  ts.executeCommandLine(ts.sys, () => {}, ["--pretty", "false"]);
  // Windows cannot remove a folder that a process is in.
  process.chdir(CHECKOUT);
  return result;
}

// An exception ends the process, so that no later build meets what it left half done.
process.on("message", (folder) => process.send(build(folder)));
