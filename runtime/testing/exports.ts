// Finds the module that exports a function. The test may not have been compiled, so the function need not carry a mark.
import { Session } from "node:inspector";
import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { AtomicError, describe } from "../errors.js";
import { moduleUrl } from "../host.js";
import type { Export } from "./protocol.js";

/** A module that is loaded takes no time to import. One that takes this long is itself awaiting `explore`. */
const IMPORT_MS = 300;
const SLOT = "ts-atomic/testing: function";

type Module = readonly [url: string, exports: unknown];

interface Scripts {
  /** The one in which the function is written. */
  readonly home: string | undefined;
  /** The ES modules that Node itself has loaded. */
  readonly modules: readonly string[];
}

const isFile = (name: string): boolean => name.startsWith("file:") || isAbsolute(name);

function inspect(fn: object): Scripts {
  const [session, urls, modules] = [new Session(), new Map<string, string>(), [] as string[]];
  let home: string | undefined;
  session.connect();
  Reflect.set(globalThis, SLOT, fn);
  try {
    session.on("Debugger.scriptParsed", ({ params: { scriptId, url, isModule } }) => {
      if (!isFile(url)) return;
      urls.set(scriptId, moduleUrl(url));
      if (isModule) modules.push(moduleUrl(url));
    });
    // A session with its own thread answers at once.
    session.post("Debugger.enable");
    session.post("Runtime.evaluate", { expression: `globalThis[${JSON.stringify(SLOT)}]` }, (_, found) => {
      if (found?.result.objectId === undefined) return;
      session.post("Runtime.getProperties", { objectId: found.result.objectId, ownProperties: true }, (_, all) => {
        const location = all?.internalProperties?.find(({ name }) => name === "[[FunctionLocation]]");
        home = urls.get((location?.value?.value as { scriptId: string } | undefined)?.scriptId ?? "");
      });
    });
  } finally {
    Reflect.deleteProperty(globalThis, SLOT);
    session.disconnect();
  }
  return { home, modules };
}

type Registry = Map<string, { file?: string; exports?: unknown }>;

/** Vitest evaluates a project's modules itself, so Node would load a second copy of each. */
function modulesOfVitest(): Module[] {
  const state = Reflect.get(globalThis, "__vitest_worker__") as
    { evaluatedModules?: { idToModuleMap?: Registry }; moduleCache?: Registry } | undefined;
  return [...(state?.evaluatedModules?.idToModuleMap ?? state?.moduleCache ?? [])]
    .filter(([id, { file = id }]) => isFile(file))
    .map(([id, { file = id, exports }]) => [moduleUrl(file), exports]);
}

const modulesOfCommonJs = (): Module[] =>
  Object.entries(createRequire(process.execPath).cache).map(([file, module]) => [moduleUrl(file), module?.exports]);

/** Leaves out those that are still running. */
async function modulesOfNode(urls: readonly string[]): Promise<Module[]> {
  const [modules, timer] = [[] as Module[], new AbortController()];
  const imports = urls.map(async (url) => modules.push([url, await import(url)]));
  await Promise.race([Promise.allSettled(imports), sleep(IMPORT_MS, undefined, { signal: timer.signal })]);
  timer.abort();
  return modules;
}

function nameIn(exports: unknown, fn: object): string | undefined {
  if (exports === fn) return "default";
  return Object.keys(exports ?? {}).find((name) => {
    try {
      return (exports as Record<string, unknown>)[name] === fn;
    } catch {
      // Its module has yet to get that far.
      return false;
    }
  });
}

/** Others may only pass it on, and do more as they load. Importers come ahead of what they import. */
function findAmong(modules: readonly Module[], fn: object, home: string | undefined): Export | undefined {
  const isOurs = ([url]: Module): boolean => url === home || !url.includes("/node_modules/");
  const found = modules.filter(isOurs).flatMap(([module, exports]) => {
    const name = nameIn(exports, fn);
    return name === undefined ? [] : { module, name };
  });
  return found.find(({ module }) => module === home) ?? found.at(-1);
}

async function search(fn: { readonly name: string }): Promise<Export | undefined> {
  const { home, modules } = inspect(fn);
  const known = findAmong([...modulesOfVitest(), ...modulesOfCommonJs()], fn, home);
  if (known !== undefined) return known;
  const own = await modulesOfNode(modules.filter((url) => url === home));
  if (home !== undefined && modules.includes(home) && own.length === 0) {
    // The exports of a module that is still running are out of sight. The worker will tell if it has no such name.
    return fn.name === "" ? undefined : { module: home, name: fn.name };
  }
  // What `atomic(fn, options)` and other wrappers return is written elsewhere than it is exported.
  const others = (): Promise<Module[]> => modulesOfNode(modules.filter((url) => !url.includes("/node_modules/")));
  return findAmong(own, fn, home) ?? findAmong(await others(), fn, home);
}

const notExported = (what: string): AtomicError =>
  new AtomicError(
    "BAD_SPAWN",
    `thread() was given ${what}, which no module exports, so a worker cannot import it. A closure, a method and a ` +
      "bound function cannot go to another thread. Export a top-level function from a module other than the test, " +
      "and give it what it needs as arguments: thread(withdraw, account, 80).",
  );

const found = new WeakMap<object, Export>();

export async function exportOf(fn: { readonly name: string }): Promise<Export> {
  const where = found.get(fn) ?? (await search(fn));
  if (where === undefined) throw notExported(describe(fn));
  found.set(fn, where);
  return where;
}
