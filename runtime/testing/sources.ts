// From a position in running JavaScript to the line that the user wrote.
import { readFileSync } from "node:fs";
import { SourceMap, type SourceMapPayload, type SourceMapping } from "node:module";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { moduleUrl } from "../host.js";
import type { Export, Position } from "./protocol.js";

const MOST_CHARACTERS = 90;

export interface Source {
  /** `file:line:column` */
  readonly place: string;
  readonly text: string;
}

interface Script {
  readonly text: string;
  readonly map?: SourceMap;
  /** What the map's sources are relative to. */
  readonly base: URL;
}

function read(url: URL): string {
  try {
    if (url.protocol !== "data:") return readFileSync(url, "utf8");
    return Buffer.from(url.pathname.slice(url.pathname.indexOf(",") + 1), "base64").toString();
  } catch {
    return "";
  }
}

function load(file: URL): Script {
  const text = read(file);
  const link = [...text.matchAll(/^\/\/# sourceMappingURL=(.+)$/gm)].at(-1)?.[1];
  try {
    if (link === undefined) return { text, base: file };
    const url = new URL(link, file);
    return {
      text,
      map: new SourceMap(JSON.parse(read(url)) as SourceMapPayload),
      base: url.protocol === "data:" ? file : url,
    };
  } catch {
    return { text, base: file };
  }
}

/** A line such as `atomic {` says little, so one that opens a block is followed by what fits of that. */
function excerpt(source: string, line: number): string {
  const [first = "", ...rest] = source.split(/\r?\n/).slice(line - 1, line + 20);
  const end = first.trimEnd().endsWith("{") ? rest.findIndex((next) => next.search(/\S/) === first.search(/\S/)) : -1;
  const lines = [first, ...rest.slice(0, end >= 0 || !first.trimEnd().endsWith("{") ? end + 1 : undefined)];
  const text = lines
    .map((one) => one.replace(/(^|\s)\/\/.*/, "").trim())
    .filter(Boolean)
    .join(" ");
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS - 1)}…` : text;
}

function sourceAt(url: URL, text: string, line: number, column: number): Source {
  const file = url.protocol === "file:" ? relative(process.cwd(), fileURLToPath(url)) : url.href;
  return { place: `${file}:${line}:${column}`, text: excerpt(text, line) };
}

const isMapping = (entry: Partial<SourceMapping>): entry is SourceMapping => entry.originalSource !== undefined;

export class Sources {
  /** Whether some compiled file had no source map. */
  lacksMaps = false;
  readonly #scripts = new Map<string, Script>();

  #scriptOf(file: string): Script {
    if (!this.#scripts.has(file)) this.#scripts.set(file, load(new URL(moduleUrl(file))));
    return this.#scripts.get(file) as Script;
  }

  /** For what `atomic(fn, options)` returns, which begins its transaction with none of the user's code on the stack. */
  declarationOf({ module, name }: Export): Position | undefined {
    const lines = this.#scriptOf(module).text.split("\n");
    const start = name === "default" ? "export default " : `${name} = `;
    const index = lines.findIndex((line) => line.replace(/^(export const |const |exports\.)/, "").startsWith(start));
    return index < 0 ? undefined : { file: module, line: index + 1, column: lines[index].indexOf(start) + 1 };
  }

  find({ file, line, column }: Position): Source {
    const [url, script] = [new URL(moduleUrl(file)), this.#scriptOf(file)];
    const entry = script.map?.findEntry(line - 1, column - 1) ?? {};
    if (script.map === undefined || !isMapping(entry)) {
      this.lacksMaps ||= script.map === undefined && script.text.includes("ts-atomic/abi");
      return sourceAt(url, script.text, line, column);
    }
    const { sourceRoot, sources, sourcesContent } = script.map.payload;
    const original = new URL(
      `${sourceRoot ? sourceRoot.replace(/\/?$/, "/") : ""}${entry.originalSource}`,
      script.base,
    );
    const text = sourcesContent?.[sources.indexOf(entry.originalSource)] ?? read(original);
    return sourceAt(original, text, entry.originalLine + 1, entry.originalColumn + 1);
  }
}
