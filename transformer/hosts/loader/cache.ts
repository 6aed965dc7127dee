// Compiled projects, kept between runs. It loads no compiler: one that is needed runs in a process of its own, which
// works from any thread, and leaves nothing behind in the program's memory.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { areCurrent, stampOf } from "../inputs.js";
import { Mistake } from "../mistakes.js";
import { nodeModule } from "../node-modules.js";
import { nearest } from "../paths.js";
import type { Request } from "../standalone/snapshot.js";
import { type Compilation, decode } from "./compilation-format.js";

const { mkdirSync, readFileSync, renameSync, writeFileSync } = nodeModule("fs");

/** The exit code with which the compiler's process answers with a message instead. */
export const HAS_MISTAKE = 65;

const COMPILER = fileURLToPath(new URL("./compile-process.js", import.meta.url));

function placeOf({ files, tsconfig, options, conditions = ["node"] }: Request, isOfConfig: boolean): string {
  const folder = dirname(files[0]);
  const key = [
    stampOf(COMPILER),
    tsconfig ?? nearest("tsconfig.json", folder),
    options,
    conditions,
    isOfConfig || files,
  ];
  const packages = nearest("node_modules", folder);
  const name = `${nodeModule("crypto").createHash("sha256").update(JSON.stringify(key)).digest("hex").slice(0, 24)}.json`;
  return join(packages ?? nodeModule("os").homedir(), ".cache", "ts-atomic", name);
}

function read(request: Request, isOfConfig: boolean): Compilation | undefined {
  try {
    const found = decode(readFileSync(placeOf(request, isOfConfig)));
    const hasAll = request.files.every((file) => Object.hasOwn(found.modules, file));
    return hasAll && areCurrent(found.stamps) ? found : undefined;
  } catch {
    return undefined;
  }
}

function write(place: string, bytes: Buffer): void {
  const draft = `${place}.${nodeModule("crypto").randomUUID()}`;
  try {
    mkdirSync(dirname(place), { recursive: true });
    writeFileSync(draft, bytes);
    renameSync(draft, place);
  } catch {
    // On a disk that cannot be written, every start is a first one.
  }
}

function compileApart(request: Request): Buffer {
  const { status, signal, error, output } = nodeModule("child_process").spawnSync(process.execPath, [COMPILER], {
    input: JSON.stringify(request),
    stdio: ["pipe", "inherit", "inherit", "pipe"],
    // The options may be what loads this very module.
    env: { ...process.env, NODE_OPTIONS: process.env.NODE_OPTIONS?.match(/--max[-_]old\S+/)?.[0] },
    maxBuffer: Infinity,
  });
  if (status === 0) return output[3] as Buffer;
  if (status === HAS_MISTAKE) throw new Mistake(String(output[3]));
  throw new Error(`ts-atomic's compiler ended with ${status ?? signal}.`, { cause: error });
}

function compileAndKeep(request: Request, compile: typeof compileApart): Compilation {
  const bytes = compile(request);
  const compilation = decode(bytes);
  write(placeOf(request, compilation.isOfConfig), bytes);
  return compilation;
}

export function compilationFor(request: Request, compile = compileApart): Compilation {
  const { modules, text } = read(request, true) ?? read(request, false) ?? compileAndKeep(request, compile);
  return { modules, text };
}
