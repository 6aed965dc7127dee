// A call of the console is frozen by formatting its text.
import type * as Util from "node:util";
import type { Process } from "../platform.js";
import { nodeModule } from "./modules.js";

type Channel = "stdout" | "stderr";

function hasColors(channel: Channel): boolean {
  const stream = process[channel];
  if (process.env.FORCE_COLOR === undefined) return stream.isTTY === true && stream.getColorDepth() > 2;
  return ["", "1", "2", "3", "true"].includes(process.env.FORCE_COLOR);
}

/** What `console.log` or `console.error` would print. */
const formatFor = (channel: Channel, args: readonly unknown[]): string =>
  nodeModule("util").formatWithOptions({ colors: hasColors(channel) }, ...args);

/** What `console.dir` would print. */
const formatObject = (value: unknown, options: unknown): string =>
  nodeModule("util").inspect(value, {
    customInspect: false,
    colors: hasColors("stdout"),
    ...(options as Util.InspectOptions),
  });

/** What `console.table` would print. */
function formatTable(data: unknown, columns: unknown): string {
  let text = "";
  const stdout = { write: (chunk: string) => (text += chunk) } as unknown as NodeJS.WritableStream;
  const { Console } = nodeModule("console");
  new Console({ stdout, ignoreErrors: false, colorMode: hasColors("stdout") }).table(data, columns as string[]);
  return text.slice(0, -1);
}

/** A lone string is printed as it is, `%` and all. */
const text = (channel: Channel, args: unknown[]): string[] => (args.length === 0 ? [] : [formatFor(channel, args)]);

/** Node asks a shared object for its snapshot. */
export const freezeConsoleCall: Process["freezeConsoleCall"] = (method, args, caller) => {
  switch (method) {
    case "error":
    case "warn":
      return [method, ...text("stderr", args)];
    case "assert":
      return args[0] ? undefined : [method, false, ...text("stderr", args.slice(1))];
    case "trace": {
      const trace = { name: "Trace", message: formatFor("stderr", args), stack: "" };
      Error.captureStackTrace(trace, caller);
      return ["error", trace.stack];
    }
    case "dir":
      return ["log", formatObject(args[0], args[1])];
    case "table":
      return ["log", formatTable(args[0], args[1])];
    case "timeLog":
      return [method, args[0] === undefined ? undefined : String(args[0]), ...text("stdout", args.slice(1))];
    case "count":
    case "countReset":
    case "time":
    case "timeEnd":
      return args[0] === undefined ? [method] : [method, String(args[0])];
    default:
      return [method, ...text("stdout", args)];
  }
};
