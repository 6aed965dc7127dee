import { type Message, messages } from "./diagnostics.js";

export interface Options {
  /** Packages whose functions transactions may call as they are. */
  readonly pure: readonly string[];
  /** Instruments everything that the project exports, for a library that its users call in their transactions. */
  readonly instrumentExports: boolean;
  /** Lists each access as kept or elided, with the reason. */
  readonly explain: boolean;
  /** False keeps every barrier. */
  readonly elide: boolean;
}

const DEFAULTS: Options = { pure: [], instrumentExports: false, explain: false, elide: true };

/** Keys of a plugin entry that belong to the host. */
const HOST_KEYS = ["transform", "transformProgram", "name", "import", "isEsm", "tsConfig", "resolvePathAliases"];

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
  if (key === "pure") {
    const isList = Array.isArray(value) && value.every((name) => typeof name === "string");
    return isList ? undefined : '"pure" takes a list of package names, such as ["lodash"].';
  }
  if (Object.hasOwn(DEFAULTS, key)) return typeof value === "boolean" ? undefined : `"${key}" takes true or false.`;
  const known = Object.keys(DEFAULTS);
  const [nearest] = known.toSorted((a, b) => distance(key, a) - distance(key, b));
  return `there is no "${key}". Did you mean "${nearest}"? The options are ${known.join(", ")}.`;
}

export function readOptions(config: object): { options: Options; problems: Message[] } {
  const options = { ...DEFAULTS };
  const problems: Message[] = [];
  for (const [key, value] of Object.entries(config)) {
    if (HOST_KEYS.includes(key)) continue;
    const problem = problemWith(key, value);
    if (problem === undefined) Object.assign(options, { [key]: value });
    else problems.push(messages.badOption(problem));
  }
  return { options, problems };
}
