// Recognises the functions that contract/node-effects.ts lists, and gives what a transaction calls in their place.
import type { Effect } from "../contract/effects.js";
import { nodeEffects } from "../contract/node-effects.js";
import { active } from "../descriptor.js";
import { builtInModule } from "../host.js";
import { type Callable, mark } from "../marks.js";
import { refuse } from "../ordinary/refusal.js";
import { iterates } from "../ordinary/replay.js";
import { born } from "../transaction/births.js";
import { observing } from "../transaction/probes.js";
import { observed, probeCall } from "./builtins/reads.js";
import { exposeGraph } from "./builtins/values.js";

type Owner = Record<string, unknown> | undefined;
type Check = (callback: unknown) => unknown;

/** All that may have the members that the table lists under a name. */
function ownersNamed(name: string): unknown[] {
  const global = (globalThis as Owner)?.[name] as Owner;
  if (/^[A-Z]/.test(name)) return [global, global?.prototype];
  const module = builtInModule(name) as Owner;
  return [
    { [name]: module },
    module,
    module?.posix,
    module?.win32,
    module?.hrtime,
    module?.types,
    global && Object.getPrototypeOf(global),
  ];
}

function functionsNamed(name: string): unknown[] {
  if (name.startsWith("new ")) return [(globalThis as Owner)?.[name.slice("new ".length)]];
  const [owner, member] = name.split(".");
  return ownersNamed(owner).map((one) => one && Object.getOwnPropertyDescriptor(one, member)?.value);
}

function versionOf(name: string, { callbacks, fresh }: Effect, native: Callable, check: Check): Callable {
  return mark(function version(this: unknown, ...args: unknown[]): unknown {
    if (active()) {
      if (observing()) probeCall(name, this, args);
      if (name === "TextDecoder.decode" && (args[1] as Owner)?.stream) {
        refuse("decoded part of a stream, which could not be undone", undefined, "Decode it outside the transaction.");
      }
      if (ArrayBuffer.isView(this)) exposeGraph(this);
      for (const argument of args) exposeGraph(argument);
      for (const index of callbacks ?? []) args[index] = check(args[index]);
      if (fresh) {
        const items = [...(Reflect.apply(native, this, args) as Iterable<unknown>)];
        return born(iterates(items.values(), items));
      }
    }
    const target = new.target as unknown;
    if (target === undefined) return Reflect.apply(native, this, args);
    return Reflect.construct(native, args, target === version ? native : (target as Callable));
  });
}

function routeOf(name: string, effect: Effect, native: Callable, check: Check): () => Callable {
  if (effect.kind === "constant") return () => observed(native, name);
  const version = versionOf(name, effect, native, check);
  return () => version;
}

const versions = new Map<unknown, () => Callable>();

/** Only those that `findNodeFunction` has come across. It loads nothing. */
export const knownNodeFunction = (fn: Callable): Callable | undefined => versions.get(fn)?.();

let unsurveyed: [string, Effect][] | undefined;

/** Loads Node's modules only until the function turns up. `check` vets the callbacks that it is given. */
export function findNodeFunction(fn: Callable, check: Check): Callable | undefined {
  unsurveyed ??= [...nodeEffects()].reverse();
  for (let entry; !versions.has(fn) && (entry = unsurveyed.pop());) {
    for (const native of functionsNamed(entry[0])) {
      if (typeof native === "function") versions.set(native, routeOf(...entry, native as Callable, check));
    }
  }
  return knownNodeFunction(fn);
}
