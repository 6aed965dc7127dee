// `node --import ts-atomic/register file.ts`.
import { Mistake, print } from "../mistakes.js";
import { nodeModule } from "../node-modules.js";
import { canonical, isTypeScript } from "../paths.js";
import { load, resolve, useModules } from "./hooks.js";
import { Modules, type State } from "./modules.js";
import { hookRequire } from "./require.js";
import { requestIn } from "./settings.js";

const { existsSync } = nodeModule("fs");
const Module = nodeModule("module");
const { parseArgs } = nodeModule("util");
const { getEnvironmentData, isMainThread, setEnvironmentData } = nodeModule("worker_threads");

/** Workers run what the program started with, whatever has been edited since. */
const INHERITED = "ts-atomic/register";
const INSTALLED = Symbol.for(INHERITED);

/** Node 22 has hooks in the program's own thread too, but CommonJS that they load cannot require an ES module. */
const [MAJOR, MINOR] = process.versions.node.split(".").map(Number);
const HAS_SOUND_HOOKS = MAJOR > 24 || (MAJOR === 24 && MINOR >= 21);

function conditions(): string[] {
  const args = [...(process.env.NODE_OPTIONS?.split(/\s+/) ?? []), ...process.execArgv];
  const options = { conditions: { type: "string", short: "C", multiple: true } } as const;
  return ["node", ...(parseArgs({ args, options, strict: false }).values.conditions ?? []).map(String)];
}

/** Compiles ahead of the program, so that all of its errors are told at once and nothing of it runs. */
function prepare(modules: Modules, entry: string): void {
  try {
    modules.include(entry);
    const errors = modules.errorsFrom(entry);
    if (errors !== "") throw new Mistake(errors);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    // `node --watch` watches only the files that it has tried to load, and loading them fails too.
    if (process.env.WATCH_REPORT_DEPENDENCIES) return;
    print(process.stderr, `${error.message.trimEnd()}\n`);
    process.exit(1);
  }
}

function install(): void {
  const inherited = getEnvironmentData(INHERITED) as State | undefined;
  const modules = new Modules(inherited ?? { request: { conditions: conditions(), ...requestIn(import.meta.url) } });
  const [, entry = ""] = process.argv;
  if (isMainThread && isTypeScript(entry) && existsSync(entry)) prepare(modules, canonical(entry));
  setEnvironmentData(INHERITED, modules.state);
  process.setSourceMapsEnabled(true);

  useModules(modules);
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  if (registerHooks !== undefined && HAS_SOUND_HOOKS) return registerHooks({ resolve, load });
  Module.register("./hooks.js", import.meta.url, { data: modules.state });
  hookRequire(modules);
}

// A worker may be given the loader both in Node's options and by the tool that runs its parent.
if (!(INSTALLED in globalThis)) {
  Object.defineProperty(globalThis, INSTALLED, { value: true });
  install();
}
