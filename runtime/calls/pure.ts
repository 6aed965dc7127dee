// Code that the user has vouched for: a function by `pure`, or a package by the plugin option.
import { carried, isInert } from "../async/frames.js";
import { silenceUnlessAwaited } from "../async/rejections.js";
import { active, tx } from "../descriptor.js";
import { AtomicError, describe } from "../errors.js";
import { isPromise } from "../host.js";
import { type Callable, isMarked, isMarkedAsync, mark } from "../marks.js";
import { sawPlainData } from "../ordinary/reads.js";
import { observing } from "../transaction/probes.js";
import { leaveInstrumentedCode, rethrowRestart } from "../transaction/progress.js";
import { builtInCallback } from "./checks.js";

/** Calls or constructs, with checks and undo logs off at a depth. Shared objects still join the transaction. */
function callAt(uncheckedDepth: number, fn: Callable, receiver: unknown, args: unknown[], isNew = false): unknown {
  const outer = tx.uncheckedDepth;
  tx.uncheckedDepth = uncheckedDepth;
  tx.vouchedCalls++;
  try {
    return isNew ? Reflect.construct(fn, args) : Reflect.apply(fn, receiver, args);
  } finally {
    tx.uncheckedDepth = outer;
    tx.vouchedCalls--;
  }
}

function vouched(target: Callable, suspendsChecks: boolean, prepare: (callback: Callable) => Callable): Callable {
  const prepared = (argument: unknown): unknown => {
    if (!isCallback(argument) || isInert(argument)) return argument;
    // It may be called back after an await.
    return tx.asyncDepth !== 0 && (isMarked(argument) || isMarkedAsync(argument))
      ? carried(prepare(argument))
      : prepare(argument);
  };
  return mark(function (this: unknown, ...given: unknown[]): unknown {
    if (tx.depth !== 0) leaveInstrumentedCode();
    const args = active() ? given.map(prepared) : given;
    const result = callAt(suspendsChecks ? tx.depth : tx.uncheckedDepth, target, this, args, new.target !== undefined);
    if (tx.asyncDepth !== 0) silenceUnlessAwaited(result);
    // It may have caught a restart.
    rethrowRestart();
    if (observing() && result !== undefined && !isPromise(result)) sawPlainData(given);
    return result;
  });
}

/** A function, but not a class. */
const isCallback = (value: unknown): value is Callable =>
  typeof value === "function" && Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false;

const resuming: ProxyHandler<Callable> = { apply: (fn, receiver, args) => callAt(0, fn, receiver, args) };
/** One for each callback, so that a listener that was added can be removed. */
const resumers = new WeakMap<Callable, Callable>();

/** The same function, but that calling it turns checks and undo logs back on. */
function checkedAgain(callback: Callable): Callable {
  const fn = resumers.get(callback) ?? builtInCallback(callback);
  if ((isMarked(fn) || isMarkedAsync(fn)) && !resumers.has(callback))
    resumers.set(callback, mark(new Proxy(fn, resuming)));
  return resumers.get(callback) ?? callback;
}

/** Vouches for `fn`: transactions call it as it is, unchecked, perhaps more than once. */
export function pure<F extends (...args: never[]) => unknown>(fn: F): F {
  if (typeof fn !== "function") throw new AtomicError("BAD_ARGUMENT", `pure() takes a function, not ${describe(fn)}.`);
  const version = vouched(fn as unknown as Callable, true, checkedAgain);
  return Object.defineProperties(version, { name: { value: fn.name }, length: { value: fn.length } }) as unknown as F;
}

const versions = new WeakMap<object, Callable>();

/**
 * What to call or construct in place of a function from a package that the `pure` option names. The package has no
 * checks of its own, so they stay on, for whatever of the project it calls: a listener, or a method of an argument.
 */
export function vouch<F>(fn: F): F {
  // The package's types may stand for the project's own code, such as an override.
  if (typeof fn !== "function" || isMarked(fn) || !active()) return fn;
  if (!versions.has(fn)) versions.set(fn, vouched(fn as Callable, false, builtInCallback));
  return versions.get(fn) as F;
}
