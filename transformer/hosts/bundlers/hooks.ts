// The hooks that all bundlers have in common. Sources are loaded rather than transformed: the compiler reads the whole
// project from the disk, and must emit the very text that it analysed.
import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { UnpluginBuildContext, UnpluginContext, UnpluginOptions } from "unplugin";
import type { BundlerOptions } from "../../option-types.js";
import { Mistake, plain } from "../mistakes.js";
import { canonical } from "../paths.js";
import { locateConfig } from "../standalone/configs.js";
import { spawnedFromLibraries } from "../standalone/threads.js";
import { cameTooLate } from "../strays.js";
import type { Session, Settings } from "./session.js";
import { GENERATED, type Start, starterCode, type Workers } from "./workers.js";

export const settingsFrom = ({ tsconfig, ...options }: BundlerOptions = {}): Settings => ({
  tsconfig: tsconfig === undefined ? undefined : locateConfig(tsconfig),
  options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
});

export type Context = UnpluginBuildContext & UnpluginContext;

/** What differs between bundlers. */
export interface Host {
  sessionOf(context: Context): Session;
  /** Ahead of each file. */
  mayLoad?(path: string, context: Context): Promise<boolean>;
  start(workers: Workers, context: Context): Start;
  /** Returns whether it could make the bundler drop modules that it has. */
  withdraw?(paths: readonly string[], context: Context): boolean;
  /** After each source. */
  served?(path: string, session: Session, context: Context): void;
}

export const SCRIPT = /\.[cm]?[jt]sx?($|\?)/;
/** With one of these, an import asks for something about a file, and not for the module. */
const NOT_AS_MODULE = /[?&](raw|url|worker|sharedworker|inline)($|&)/;

export function fileOf(id: string): string | undefined {
  const [path] = id.split("?");
  return isAbsolute(path) && !NOT_AS_MODULE.test(id) && existsSync(path) ? canonical(path) : undefined;
}

export const isStarter = (name: string): boolean => GENERATED.exec(name)?.[1] === "start";

function warnOfLibraries(path: string, session: Session, context: Context): void {
  const [file, { project }] = [session.sourceAt(path), session.snapshot];
  for (const fn of file && session.isBundle ? spawnedFromLibraries(file, project) : []) {
    context.warn(
      `${project.origins.place(fn)}: a worker can find ${fn.getText()} only if its package and ts-atomic stay out of ` +
        "the bundle. To bundle them, export a function of your own that calls it, and spawn that.",
    );
  }
}

async function load(host: Host, context: Context, id: string): Promise<{ code: string; map?: string } | undefined> {
  const session = host.sessionOf(context);
  const workers = session.workersNamed(id);
  if (workers !== undefined)
    return { code: isStarter(id) ? starterCode(workers, host.start(workers, context)) : workers.entryCode };

  const path = fileOf(id);
  if (path === undefined || (await host.mayLoad?.(path, context)) === false) return undefined;
  const outdated = session.admit(path);
  if (outdated.length > 0 && !host.withdraw?.(outdated, context)) throw new Mistake(cameTooLate(path, outdated[0]));
  const output = session.serve(path);
  if (output === undefined) return undefined;
  host.served?.(path, session, context);
  if (output.errors !== "") throw new Mistake(output.errors);
  warnOfLibraries(path, session, context);
  return { code: output.code, map: JSON.parse(output.map) as string };
}

/** A stack would show nothing of the user's. */
export const forBundler = (error: unknown): unknown =>
  error instanceof Mistake ? Object.assign(new Error(plain(error.message)), { stack: "" }) : error;

export const loading = (host: Host): UnpluginOptions => ({
  name: "ts-atomic",
  enforce: "pre",
  load: {
    filter: { id: SCRIPT },
    async handler(id) {
      try {
        return await load(host, this, id);
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        // Not every bundler's `error` throws.
        this.error(forBundler(error) as Error);
        return "";
      }
    },
  },
});

/** Has the bundler watch all that the compiler read: a module's output can depend on any of it. */
export function watchInputs(session: Session, context: Context): void {
  for (const path of session.takeUnwatched()) context.addWatchFile(path);
}
