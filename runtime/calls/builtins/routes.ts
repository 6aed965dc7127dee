// From a built-in function to what a transaction calls in its place, by the table of effects.
import { isSharedView, privateCopy, viewMethod } from "../../buffers/index.js";
import { type Effect, effectOf, effects } from "../../contract/effects.js";
import { active, tx } from "../../descriptor.js";
import { isProxy, knowsProxies } from "../../host.js";
import { type Callable, mark } from "../../marks.js";
import { refuse } from "../../ordinary/refusal.js";
import { iterates } from "../../ordinary/replay.js";
import { isObject } from "../../ordinary/writes.js";
import { born, existing } from "../../transaction/births.js";
import { observing } from "../../transaction/probes.js";
import { unbounded } from "../../transaction/progress.js";
import { callee, type Route, type Routes } from "../checks.js";
import { iterable } from "../iterable.js";
import { arrayVersions } from "./arrays.js";
import { collectionVersions } from "./collections.js";
import { printWith } from "./console.js";
import { charge, lengthOf } from "./cost.js";
import { functionVersions } from "./functions.js";
import { intrinsic, pathOf, temporalNames } from "./intrinsics.js";
import { iteratorVersions } from "./iterators.js";
import { objectVersions } from "./objects.js";
import { asyncVersion, promiseVersion } from "./promises.js";
import { observed, probeCall } from "./reads.js";
import { valueVersions } from "./values.js";
import type { Version, Versions } from "./version.js";

type Place = string | undefined;

let versions: Versions | undefined;

function ownVersion(name: string, native: Callable): Version {
  if (/^(TypedArray|DataView)\.prototype/.test(name)) {
    const method = viewMethod(pathOf(name)[2], native);
    const version: Version = (_, receiver, args) => Reflect.apply(method, receiver, args);
    if (!/keys|values|entries|iterator/.test(name)) return version;
    return (...call) => iterates(version(...call) as object, call[1] as object);
  }
  versions ??= {
    ...arrayVersions(),
    ...collectionVersions(),
    ...functionVersions(),
    ...iteratorVersions(),
    ...objectVersions(),
    ...valueVersions(),
  };
  return versions[name];
}

function prepare({ callbacks, iterables, contents }: Effect, args: unknown[], place: Place): void {
  if (callbacks) for (const i of callbacks) if (i < args.length) args[i] = callee(args[i], place);
  if (iterables) for (const i of iterables) if (i < args.length) args[i] = iterable(args[i], place);
  if (contents) for (const i of contents) if (isSharedView(args[i])) args[i] = privateCopy(args[i]);
}

function payFor({ kind }: Effect, receiver: unknown, args: unknown[]): void {
  if (kind === "unbounded") unbounded();
  else charge(lengthOf(receiver) + lengthOf(args[0]) + args.length);
}

function reader(effect: Effect): Version {
  return (native, receiver, args) => {
    payFor(effect, receiver, args);
    const result = Reflect.apply(native, isSharedView(receiver) ? privateCopy(receiver) : receiver, args);
    if (!effect.fresh || !isObject(result)) return result;
    // Some find out only as they go how much there is to do, so that the next attempt takes another path.
    charge(lengthOf(result));
    return born(result);
  };
}

function versionOf(name: string, effect: Effect, native: Callable): Version {
  if (effect.kind === "versioned") return ownVersion(name, native);
  if (effect.kind === "output") return (fn, _, args) => printWith(fn, name.slice("console.".length), args);
  return reader(effect);
}

/** Keeps the function for each place, since a call site asks again for every call. */
function byPlace(make: Route): Route {
  const made = new Map<Place, Callable>();
  let last: { place: Place; fn: Callable } | undefined;
  return (place) => {
    if (last !== undefined && last.place === place) return last.fn;
    const fn = made.get(place) ?? mark(make(place));
    made.set(place, fn);
    if (last === undefined) last = { place, fn };
    return fn;
  };
}

function callRoute(name: string, effect: Effect, native: Callable): Route {
  const version = versionOf(name, effect, native);
  const takesCode = (effect.callbacks ?? effect.iterables ?? effect.contents) !== undefined;
  return byPlace(
    (place) =>
      function (this: unknown, ...args: unknown[]): unknown {
        // It may have been kept as a callback, and be called after the transaction.
        if (!active()) return Reflect.apply(native, this, args);
        if (takesCode) prepare(effect, args, place);
        if (observing()) probeCall(name, this, args);
        return version(native, this, args, place);
      },
  );
}

function newRoute(name: string, effect: Effect, native: Callable): Route {
  const wrapsArgument = name === "new Proxy" || name === "new Object";
  return byPlace((place) => {
    const version = function (...args: unknown[]): unknown {
      if (active()) {
        prepare(effect, args, place);
        if (observing()) probeCall(name, undefined, args);
        payFor(effect, undefined, args);
      }
      const target = new.target as unknown;
      const made = Reflect.construct(native, args, target === version ? native : (target as Callable)) as unknown;
      return wrapsArgument && isObject(args[0]) ? existing(made) : made;
    };
    return version;
  });
}

function routeOf(name: string, native: Callable): Route {
  const effect = effectOf(name) as Effect;
  if (effect.kind === "constant") return () => observed(native, name);
  if (effect.inAsync) return (place) => (tx.certain !== 0 ? native : promiseVersion(name, native, place));
  if (effect.kind === "unsafe")
    return (place) => (tx.certain !== 0 ? native : refuse(`called ${name}, which is ${effect.reason}`, place));
  return (name.startsWith("new ") ? newRoute : callRoute)(name, effect, native);
}

/** Functions by name, for calls or for `new`. Each gets its route when it is first used. */
class Directory {
  readonly names = new Map<Callable, string>();
  readonly #routes = new Map<Callable, Route>();

  known(fn: Callable): Route | undefined {
    return this.#routes.get(fn);
  }

  open(fn: Callable): Route | undefined {
    const name = this.names.get(fn);
    if (name !== undefined) this.#routes.set(fn, routeOf(name, fn));
    return this.#routes.get(fn);
  }
}

const calls = new Directory();
const constructions = new Directory();

function enter(name: string): void {
  const directory = name.startsWith("new ") ? constructions : calls;
  const fn = intrinsic(directory === calls ? name : name.slice("new ".length));
  // Of two names for one function, the first counts.
  if (fn !== undefined && !directory.names.has(fn)) directory.names.set(fn, name);
}

/** These take milliseconds to reach, as the engine loads locale data or Node a module. */
const isCostly = (name: string): boolean => /^(new )?(Intl|Segment|performance|fetch|atob|btoa)/.test(name);

/** Run one at a time, and only until the function turns up. */
const surveys: (() => void)[] = [
  () => [...effects().keys()].filter((name) => !isCostly(name)).forEach(enter),
  () => [...[...effects().keys()].filter(isCostly), ...temporalNames()].forEach(enter),
];

function find(directory: Directory, fn: Callable): Route | undefined {
  let route = directory.open(fn);
  while (route === undefined && surveys.length !== 0) {
    surveys[0]();
    surveys.shift();
    route = directory.open(fn);
  }
  return route;
}

/** Functions that no name leads to when the table is surveyed. */
function improvise(fn: Callable): Route | undefined {
  // The program may have replaced a method of the console since.
  const method = Object.keys(console).find((key) => Reflect.get(console, key) === fn && effectOf(`console.${key}`));
  if (method !== undefined) return routeOf(`console.${method}`, fn);
  // Each collator makes its own `compare`. No other nameless native function that programs meet takes two arguments.
  // A proxy of any function passes for a native one.
  const native =
    knowsProxies && !isProxy(fn) && Function.prototype.toString.call(fn) === "function () { [native code] }";
  return native && fn.name === "" && fn.length === 2 ? () => fn : undefined;
}

export const routes: Routes = {
  forCall: (fn, bound) => calls.known(fn) ?? (bound.has(fn) ? undefined : (find(calls, fn) ?? improvise(fn))),
  forNew: (fn) => constructions.known(fn) ?? find(constructions, fn),
  forAsync: asyncVersion,
};
