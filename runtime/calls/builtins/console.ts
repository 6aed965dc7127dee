// The console shows the state at the call, once, when the transaction commits or throws.
import { active } from "../../descriptor.js";
import { freezeConsoleCall } from "../../host.js";
import type { Callable } from "../../marks.js";
import { snapshotOf } from "../../objects/snapshot.js";
import { preventReplay } from "../../ordinary/replay.js";
import { deferText } from "../../transaction/output.js";
import { rethrowRestart, unbounded } from "../../transaction/progress.js";
import { exposeGraph } from "./values.js";

type Methods = Record<string, Callable>;

/** As deep as `%o` looks, which is deeper than the default. */
const SHOWN_DEPTH = 5;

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
  for (const arg of args) exposeGraph(arg, method === "dir" ? Infinity : SHOWN_DEPTH);
  const call = freezeConsoleCall(method, args, print, snapshotOf);
  // The formatter swallows some exceptions.
  rethrowRestart();
  if (call === undefined) return;
  const [name, ...formatted] = call;
  const output = name === method ? fn : (console as unknown as Methods)[name];
  const characters = formatted.reduce((sum: number, part) => sum + (typeof part === "string" ? part.length : 0), 0);
  deferText(() => Reflect.apply(output, console, formatted), characters);
}
