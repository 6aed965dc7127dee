// The console shows the state at the call, once, when the transaction commits or throws.
import { active } from "../../descriptor.js";
import type { Callable } from "../../marks.js";
import { type Channel, formatFor, formatObject, formatTable } from "../../ordinary/node.js";
import { preventReplay } from "../../ordinary/replay.js";
import { deferText } from "../../transaction/output.js";
import { rethrowRestart, unbounded } from "../../transaction/progress.js";
import { exposeGraph } from "./values.js";

type Methods = Record<string, Callable>;
/** A method of the console and its arguments, none of which can change any more. */
type Call = readonly [method: string, ...args: unknown[]];

/** As deep as `%o` looks, which is deeper than the default. */
const SHOWN_DEPTH = 5;

/** A lone string is printed as it is, `%` and all. */
const text = (channel: Channel, args: unknown[]): string[] => (args.length === 0 ? [] : [formatFor(channel, args)]);

function format(method: string, args: unknown[]): Call | undefined {
  switch (method) {
    case "error":
    case "warn":
      return [method, ...text("stderr", args)];
    case "assert":
      return args[0] ? undefined : [method, false, ...text("stderr", args.slice(1))];
    case "trace": {
      const trace = { name: "Trace", message: formatFor("stderr", args), stack: "" };
      Error.captureStackTrace(trace, print);
      return ["error", trace.stack];
    }
    case "dir":
      exposeGraph(args[0]);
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
}

/** `console[method](...args)`, whatever the program has put there. */
export function print(method: string, ...args: unknown[]): unknown {
  const methods = console as unknown as Methods;
  if (!active() || typeof methods[method] !== "function") return methods[method](...args);
  return printWith(methods[method], method, args);
}

/** `fn` is the console's method of that name, or was. */
export function printWith(fn: Callable, method: string, args: unknown[]): undefined {
  unbounded();
  preventReplay();
  for (const arg of args) exposeGraph(arg, SHOWN_DEPTH);
  const call = format(method, args);
  // The formatter swallows some exceptions.
  rethrowRestart();
  if (call === undefined) return;
  const [name, ...formatted] = call;
  const output = name === method ? fn : (console as unknown as Methods)[name];
  const characters = formatted.reduce((sum: number, part) => sum + (typeof part === "string" ? part.length : 0), 0);
  deferText(() => Reflect.apply(output, console, formatted), characters);
}
