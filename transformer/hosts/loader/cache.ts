// Compiled projects, kept between runs. It loads no compiler: one that is needed runs in a process of its own, which
// works from any thread, and leaves nothing behind in the program's memory.
import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { areCurrent, stampOf, type Stamps } from "../inputs.js";
import { Mistake } from "../mistakes.js";
import { nearest } from "../paths.js";
import type { Output, Request } from "../standalone/snapshot.js";

export interface Module extends Output {
  readonly imports: Readonly<Record<string, string>>;
}

export interface Compilation {
  readonly stamps: Stamps;
  /** Whether it has only what the config includes, and so is the same whichever file was asked for. */
  readonly isOfConfig: boolean;
  readonly modules: Readonly<Record<string, Module>>;
}

export type Answer = { readonly compilation: Compilation } | { readonly mistake: string };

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
  const name = `${createHash("sha256").update(JSON.stringify(key)).digest("hex").slice(0, 24)}.json`;
  return join(packages ?? homedir(), ".cache", "ts-atomic", name);
}

function read(request: Request, isOfConfig: boolean): Compilation | undefined {
  try {
    const found = JSON.parse(readFileSync(placeOf(request, isOfConfig), "utf8")) as Compilation;
    const hasAll = request.files.every((file) => Object.hasOwn(found.modules, file));
    return hasAll && areCurrent(found.stamps) ? found : undefined;
  } catch {
    return undefined;
  }
}

function write(request: Request, compilation: Compilation): void {
  const place = placeOf(request, compilation.isOfConfig);
  const draft = `${place}.${randomUUID()}`;
  try {
    mkdirSync(dirname(place), { recursive: true });
    writeFileSync(draft, JSON.stringify(compilation));
    renameSync(draft, place);
  } catch {
    // On a disk that cannot be written, every start is a first one.
  }
}

function compileApart(request: Request): Compilation {
  const { status, signal, error, output } = spawnSync(process.execPath, [COMPILER], {
    input: JSON.stringify(request),
    stdio: ["pipe", "inherit", "inherit", "pipe"],
    // The options may be what loads this very module.
    env: { ...process.env, NODE_OPTIONS: process.env.NODE_OPTIONS?.match(/--max[-_]old\S+/)?.[0] },
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`ts-atomic's compiler ended with ${status ?? signal}.`, { cause: error });
  const answer = JSON.parse(String(output[3])) as Answer;
  if ("mistake" in answer) throw new Mistake(answer.mistake);
  return answer.compilation;
}

export function compilationFor(request: Request, compile = compileApart): Compilation {
  const cached = read(request, true) ?? read(request, false);
  if (cached !== undefined) return cached;
  const compilation = compile(request);
  write(request, compilation);
  return compilation;
}
