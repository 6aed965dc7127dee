// All that the undo logs and the table of calls need from Node.
import { createRequire } from "node:module";
import type * as Util from "node:util";
import types from "node:util/types";

export const {
  isProxy,
  isMap,
  isSet,
  isWeakMap,
  isWeakSet,
  isDate,
  isArrayBuffer,
  isPromise,
  isRegExp,
  isGeneratorObject,
} = types;

const load = (name: string): unknown => createRequire(process.execPath)(name);
/** Importing it would cost every program a millisecond, and few print in transactions. */
const util = (): typeof Util => load("node:util") as typeof Util;

export type Channel = "stdout" | "stderr";

function hasColors(channel: Channel): boolean {
  const stream = process[channel];
  if (process.env.FORCE_COLOR === undefined) return stream.isTTY === true && stream.getColorDepth() > 2;
  return ["", "1", "2", "3", "true"].includes(process.env.FORCE_COLOR);
}

/** What `console.log` or `console.error` would print. */
export const formatFor = (channel: Channel, args: readonly unknown[]): string =>
  util().formatWithOptions({ colors: hasColors(channel) }, ...args);

/** What `console.dir` would print. */
export const formatObject = (value: unknown, options: unknown): string =>
  util().inspect(value, { customInspect: false, colors: hasColors("stdout"), ...(options as Util.InspectOptions) });

/** What `console.table` would print. */
export function formatTable(data: unknown, columns: unknown): string {
  let text = "";
  const stdout = { write: (chunk: string) => (text += chunk) } as unknown as NodeJS.WritableStream;
  const { Console } = load("node:console") as typeof console;
  new Console({ stdout, ignoreErrors: false, colorMode: hasColors("stdout") }).table(data, columns as string[]);
  return text.slice(0, -1);
}
