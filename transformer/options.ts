import ts from "typescript";
import { diagnosticAt, type Message, messages } from "./diagnostics.js";
import type { Options } from "./option-types.js";

const DEFAULTS: Options = { pure: [], instrumentExports: false, explain: false, elide: true, profile: false };

/** How an entry under "plugins" names this package to the editor, and to ts-patch. */
export const ENTRY_POINTS = { name: "ts-atomic/editor", transform: "ts-atomic/transformer" };

/** Keys of a plugin entry that belong to the host. */
const HOST_KEYS = ["transform", "transformProgram", "name", "import", "isEsm", "tsConfig", "resolvePathAliases"];

/** A value that is no further than this from an entry point was meant to be it. */
const SLIP = 3;

export interface Problem extends Message {
  readonly key: string;
}

export function isOurPlugin(entry: unknown): boolean {
  const { name, transform } = (entry ?? {}) as Record<string, unknown>;
  return [name, transform].some((value) => typeof value === "string" && /^ts-atomic(\/|$)/.test(value));
}

export const pluginsIn = ({ plugins }: ts.CompilerOptions): object[] =>
  Array.isArray(plugins) ? (plugins as object[]) : [];

/** Every host takes its options from the same entry. */
export const pluginEntry = (options: ts.CompilerOptions): object => pluginsIn(options).find(isOurPlugin) ?? {};

function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

function problemWith(key: string, value: unknown): string | undefined {
  if (key === "name" || key === "transform") {
    const slips = distance(String(value), ENTRY_POINTS[key]);
    return slips === 0 || slips > SLIP ? undefined : `there is no "${value}". Did you mean "${ENTRY_POINTS[key]}"?`;
  }
  if (HOST_KEYS.includes(key)) return undefined;
  if (key === "pure") {
    const isList = Array.isArray(value) && value.every((name) => typeof name === "string");
    return isList ? undefined : '"pure" takes a list of package names, such as ["lodash"].';
  }
  if (Object.hasOwn(DEFAULTS, key)) return typeof value === "boolean" ? undefined : `"${key}" takes true or false.`;
  const known = Object.keys(DEFAULTS);
  const from = (name: string): number => distance(key.toLowerCase(), name.toLowerCase());
  const [nearest] = [...known, ...HOST_KEYS.filter((name) => from(name) <= SLIP)].sort((a, b) => from(a) - from(b));
  return `there is no "${key}". Did you mean "${nearest}"? The options are ${known.join(", ")}.`;
}

export function readOptions(config: object): { options: Options; problems: Problem[] } {
  const options = { ...DEFAULTS };
  const problems: Problem[] = [];
  for (const [key, value] of Object.entries(config)) {
    const problem = problemWith(key, value);
    if (problem !== undefined) problems.push({ ...messages.badOption(problem), key });
    else if (!HOST_KEYS.includes(key)) Object.assign(options, { [key]: value });
  }
  const { transform, transformProgram } = config as Record<string, unknown>;
  if (transform !== undefined && transformProgram !== true && problems.length === 0)
    problems.push({ ...messages.badOption('"transform" needs "transformProgram": true beside it.'), key: "transform" });
  return { options, problems };
}

/** A problem as an error at its key, unless that stands in a file that the project's own tsconfig.json extends. */
export function optionDiagnostic(program: ts.Program, problem: Problem): ts.Diagnostic {
  const file = program.getCompilerOptions().configFile as ts.TsConfigSourceFile | undefined;
  const isOurs = (node: ts.Node): boolean =>
    ts.isPropertyAssignment(node) &&
    ts.isStringLiteral(node.initializer) &&
    isOurPlugin({ name: node.initializer.text });
  const keyIn = (node: ts.Node): ts.Node | undefined =>
    ts.isObjectLiteralExpression(node) && node.properties.some(isOurs)
      ? node.properties.find(({ name }) => name && ts.isStringLiteral(name) && name.text === problem.key)?.name
      : node.forEachChild(keyIn);
  const key = file && keyIn(file);
  return key ? diagnosticAt(file, key.getStart(file), key.end, problem) : diagnosticAt(undefined, 0, 0, problem);
}
