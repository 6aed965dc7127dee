// Where in the program a step is taken.
import { findSourceMap, type SourceMapping } from "node:module";
import { needsLoader } from "../../threads/importing.js";
import { ownAmong } from "../frames.js";
import type { Position } from "../protocol.js";

const MOST_FRAMES = 16;

/** The frames below a function that is running. */
export function callersOf(callee: (...args: never[]) => unknown, most = MOST_FRAMES): Position[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder = { stack: [] as NodeJS.CallSite[] };
  Error.prepareStackTrace = (_, sites): unknown => sites;
  Error.stackTraceLimit = most;
  try {
    Error.captureStackTrace(holder, callee);
    return holder.stack.map((site) => ({
      file: site.getFileName() ?? "",
      line: site.getLineNumber() ?? 0,
      column: site.getColumnNumber() ?? 0,
    }));
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** What a loader makes of a TypeScript file is on no disk, so only this thread has its map. */
function onDisk({ file, line, column, from }: Position): Position {
  const map = needsLoader(file) ? findSourceMap(file) : undefined;
  const { originalLine = line - 1, originalColumn = column - 1 }: Partial<SourceMapping> =
    map?.findEntry(line - 1, column - 1) ?? {};
  return { file, line: originalLine + 1, column: originalColumn + 1, from: from && onDisk(from) };
}

export const NOWHERE = -1;

/** Gives each position a number, so that a step is logged in a few words. */
export class Positions {
  readonly #numbers = new Map<string, number>();

  constructor(private readonly announce: (position: Position) => void) {}

  current(): number {
    const position = ownAmong(callersOf(this.current));
    if (position === undefined) return NOWHERE;
    const key = JSON.stringify(position);
    if (!this.#numbers.has(key)) {
      this.#numbers.set(key, this.#numbers.size);
      this.announce(onDisk(position));
    }
    return this.#numbers.get(key) as number;
  }
}
