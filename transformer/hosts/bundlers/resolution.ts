// Which file an import leads to. The bundler decides, as long as transactions call nothing else than what was analysed.
import { relative } from "node:path";
import type ts from "typescript";
import { Mistake } from "../mistakes.js";
import { lacksRuntime } from "../paths.js";
import { reachedFrom } from "../standalone/threads.js";
import { fileOf, forBundler, isStarter } from "./hooks.js";
import type { Session } from "./session.js";

/** Where the bundler would go without this plugin: a file, the name of an external, or nowhere. */
export type Ask = (specifier: string, importer: string) => Promise<string | undefined>;

const stem = (path: string): string => path.replace(/\.[cm]?[jt]sx?$/, "");

/** What another tool has made of the source, without barriers: tsc beside it, or Vite ahead of time. */
const isMadeFrom = (path: string, source: string): boolean =>
  stem(path) === stem(source) || path.includes("/node_modules/.vite/");

/** Undefined leaves it to the bundler. */
export async function resolveId(
  session: Session,
  ask: Ask,
  specifier: string,
  importerId: string | undefined,
): Promise<string | undefined> {
  const workers = session.workersNamed(specifier);
  const query = /\?.*/.exec(specifier)?.[0] ?? "";
  if (workers !== undefined) return (isStarter(specifier) ? workers.starter : workers.entry) + query;

  const importer = importerId === undefined ? undefined : fileOf(importerId);
  if (importer === undefined) return undefined;
  if (lacksRuntime(specifier, importer) && session.firstFile !== undefined) {
    const found = await ask(specifier, session.firstFile);
    return found === specifier ? undefined : found;
  }

  const source = session.resolve(specifier, importer);
  const wanted = source === undefined ? undefined : await ask(specifier, importer);
  if (source === undefined || wanted === undefined || isMadeFrom(fileOf(wanted) ?? wanted, source)) return source;
  const { snapshot } = session;
  const { all } = reachedFrom([snapshot.sourceAt(source) as ts.SourceFile], snapshot);
  if (!all.some((file) => snapshot.isAffected(file))) return undefined;
  const theirs = fileOf(wanted) === undefined ? "leaves it out" : `takes ${relative(".", wanted)}`;
  throw forBundler(
    new Mistake(
      `For "${specifier}" in ${relative(".", importer)} the bundler ${theirs}, but transactions were compiled with ` +
        `${relative(".", source)}, so they might not be atomic. Make the two agree: take away the alias or external, or ` +
        'tell tsconfig.json of it by "paths", "customConditions" or "moduleSuffixes".',
    ),
  );
}
