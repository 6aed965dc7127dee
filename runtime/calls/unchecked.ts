// Code that the user has vouched for runs unchecked, but the callbacks that a transaction hands it do not.
import { active, tx } from "../descriptor.js";
import { type Callable, isMarked, mark } from "../marks.js";
import { leaveInstrumentedCode, rethrowRestart } from "../transaction/progress.js";

/** Gives what a transaction would call in place of a built-in, and any other function as it is. */
type Vet = (callback: Callable) => Callable;

function callAt(
  uncheckedDepth: number,
  fn: Callable,
  receiver: unknown,
  args: unknown[],
  newTarget?: Callable,
): unknown {
  const outer = tx.uncheckedDepth;
  tx.uncheckedDepth = uncheckedDepth;
  try {
    return newTarget === undefined ? Reflect.apply(fn, receiver, args) : Reflect.construct(fn, args, newTarget);
  } finally {
    tx.uncheckedDepth = outer;
  }
}

const resuming: ProxyHandler<Callable> = { apply: (fn, receiver, args) => callAt(0, fn, receiver, args) };
/** One for each callback, so that a listener that was added can be removed. */
const resumers = new WeakMap<object, Callable>();

const isClass = (fn: object): boolean => Object.getOwnPropertyDescriptor(fn, "prototype")?.writable === false;

/** In place of an argument: the same, but that calling it turns checks and undo logs back on. */
function checkedAgain(argument: unknown, vet: Vet): unknown {
  if (typeof argument !== "function" || isClass(argument)) return argument;
  const fn = resumers.get(argument) ?? vet(argument as Callable);
  if (isMarked(fn) && !resumers.has(argument)) resumers.set(argument, mark(new Proxy(fn, resuming)));
  return resumers.get(argument) ?? argument;
}

/** Calls or constructs `target` with checks and undo logs off. Shared objects still join the transaction. */
export function unchecked(target: Callable, vet: Vet): Callable {
  return mark(function (this: unknown, ...given: unknown[]): unknown {
    if (tx.depth !== 0) leaveInstrumentedCode();
    const args = active() ? given.map((argument) => checkedAgain(argument, vet)) : given;
    const result = callAt(tx.depth, target, this, args, new.target && target);
    // It may have caught a restart.
    rethrowRestart();
    return result;
  });
}
