// The checks on a call whose target is known only at run time.
import { active, tx } from "../descriptor.js";
import { describe } from "../errors.js";
import { type Callable, isMarked, isMarkedAsync, mark } from "../marks.js";
import { refuse } from "../ordinary/refusal.js";
import { observing } from "../transaction/probes.js";
import { findNodeFunction, knownNodeFunction } from "./node-functions.js";

/** Gives what to call in place of a built-in. `place` is the call's source position. */
export type Route = (place: string | undefined) => Callable;

export interface Routes {
  /** `bound` holds functions that are known not to be built-ins, and so need no search. */
  forCall(fn: Callable, bound: WeakMap<object, unknown>): Route | undefined;
  forNew(fn: Callable): Route | undefined;
  forAsync(fn: Callable, place: string | undefined): Callable;
}

let routes: Routes;

/** The versions of built-ins make these checks themselves, so they cannot be imported here. */
export function provideRoutes(provided: Routes): void {
  routes = provided;
}

interface Binding {
  readonly target: Callable;
  readonly receiver: unknown;
  readonly args: readonly unknown[];
}

/** What each function that was bound to an unmarked one stands for. */
const bindings = new WeakMap<object, Binding>();
const nativeBind = Function.prototype.bind;

/** What to call in place of `fn`, with the same receiver and arguments. */
export function callee<F>(fn: F, place?: string): F {
  return typeof fn !== "function" || isMarked(fn) || !active() ? fn : (substitute(fn as Callable, place) as F);
}

function builtInVersion(fn: Callable, place: string | undefined): Callable | undefined {
  const version = knownNodeFunction(fn) ?? routes.forCall(fn, bindings)?.(place);
  return version ?? (bindings.has(fn) ? undefined : findNodeFunction(fn, callee));
}

function substitute(fn: Callable, place: string | undefined): Callable {
  if (isMarkedAsync(fn)) return routes.forAsync(fn, place);
  const builtIn = builtInVersion(fn, place);
  if (builtIn !== undefined) return builtIn;
  if (tx.certain !== 0 && !bindings.has(fn)) return fn;
  const { target, receiver, args } = bindings.get(fn) ?? unknownCode("called", fn, place);
  const version = callee(target, place);
  return (...rest) => Reflect.apply(version, receiver, [...args, ...rest]);
}

/** What to hand to vouched code in place of a callback such as `console.log` or `list.push.bind(list)`. */
export function builtInCallback(fn: Callable): Callable {
  if (isMarked(fn)) return fn;
  const target = bindings.get(fn)?.target ?? fn;
  // A constructor is more often compared than called.
  const isMethod = !Object.hasOwn(target, "prototype") && routes.forCall(target, bindings) !== undefined;
  if (!isMethod) return fn;
  return mark(function (this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(callee(fn), this, args);
  });
}

/** What to construct in place of `constructor`. */
export function constructible<F>(constructor: F, place?: string): F {
  if (typeof constructor !== "function" || isMarked(constructor) || !active()) return constructor;
  const route = routes.forNew(constructor as Callable);
  const builtIn = route?.(place) ?? findNodeFunction(constructor as Callable, callee);
  if (builtIn !== undefined) return builtIn as F;
  if (tx.certain !== 0 && !bindings.has(constructor)) return constructor;
  const { target, args } = bindings.get(constructor) ?? unknownCode("constructed", constructor, place);
  return Reflect.apply(nativeBind, constructible(target, place), [undefined, ...args]) as F;
}

/** Marks a class unless its base is unknown code, which constructing it would run. */
export function markSubclass(constructor: object): void {
  const base = Object.getPrototypeOf(constructor) as Callable;
  if (isMarked(base) || base === Function.prototype || routes.forNew(base) !== undefined) mark(constructor);
}

function unknownCode(verb: string, fn: unknown, place: string | undefined): never {
  refuse(`${verb} ${describe(fn)}, which was not compiled for transactions, so its effects could not be undone`, place);
}

/** `fn.bind(...args)`, whose result a transaction may call exactly when it may call `fn`. */
export function bind(fn: Callable, ...args: unknown[]): unknown {
  const method = fn.bind as Callable;
  return method === nativeBind ? bindNatively(fn, args) : Reflect.apply(callee(method), fn, args);
}

export function bindNatively(target: Callable, args: unknown[]): Callable {
  const bound = Reflect.apply(nativeBind, target, args) as Callable;
  if (isMarked(target)) return mark(bound);
  bindings.set(bound, { target, receiver: args[0], args: args.slice(1) });
  return bound;
}

/** Stands before something that the compiler knows no transaction can do, in code that may also run outside one. */
export function unsafe(what: string, place?: string): void {
  if (active() && tx.certain === 0) refuse(`reached ${what}, which could not be undone`, place);
}

/** The same for a read that could not be probed. */
export function unobservable(what: string, place: string, fixes: string): void {
  if (observing() && active()) refuse(`that can await reached ${what}, so a change could not be noticed`, place, fixes);
}
