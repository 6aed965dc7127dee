// All that the undo logs and the table of calls need from Node.
import type * as Util from "node:util";
import { nodeModule } from "../node-module.js";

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
} = nodeModule("util/types");

export type Channel = "stdout" | "stderr";

function hasColors(channel: Channel): boolean {
  const stream = process[channel];
  if (process.env.FORCE_COLOR === undefined) return stream.isTTY === true && stream.getColorDepth() > 2;
  return ["", "1", "2", "3", "true"].includes(process.env.FORCE_COLOR);
}

/** What `console.log` or `console.error` would print. */
export const formatFor = (channel: Channel, args: readonly unknown[]): string =>
  nodeModule("util").formatWithOptions({ colors: hasColors(channel) }, ...args);

/** What `console.dir` would print. */
export const formatObject = (value: unknown, options: unknown): string =>
  nodeModule("util").inspect(value, {
    customInspect: false,
    colors: hasColors("stdout"),
    ...(options as Util.InspectOptions),
  });

/** What `console.table` would print. */
export function formatTable(data: unknown, columns: unknown): string {
  let text = "";
  const stdout = { write: (chunk: string) => (text += chunk) } as unknown as NodeJS.WritableStream;
  const { Console } = nodeModule("console");
  new Console({ stdout, ignoreErrors: false, colorMode: hasColors("stdout") }).table(data, columns as string[]);
  return text.slice(0, -1);
}
