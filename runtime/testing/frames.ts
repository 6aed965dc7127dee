// Which frames of a stack are the program's.
import type { Position } from "./protocol.js";

const RUNTIME = new URL(".", import.meta.url).href;

export const isRuntime = (file: string): boolean => file.startsWith(RUNTIME);

/** The innermost that the user wrote, or failing that a library's. */
export function ownAmong(frames: readonly Position[]): Position | undefined {
  const outside = frames.filter(({ file }) => file !== "" && !file.startsWith("node:") && !isRuntime(file));
  const own = outside.filter(({ file }) => !/[\\/]node_modules[\\/]/.test(file));
  return own.length > 1 ? { ...own[0], from: own.at(-1) } : (own[0] ?? outside[0]);
}

/** For an error from a worker, of whose stack only the text is left. */
export const framesOf = (error: unknown): Position[] =>
  [...String(error instanceof Error && error.stack).matchAll(/^ +at (?:.*? \(|async )?(.+):(\d+):(\d+)\)?$/gm)].map(
    ([, file, line, column]) => ({ file, line: Number(line), column: Number(column) }),
  );
