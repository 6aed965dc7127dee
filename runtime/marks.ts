// How a function that is known only at run time tells whether a transaction may call it.
import type { Convention } from "./contract/abi.js";

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

class Carrier {
  constructor(target: object) {
    return target;
  }
}

/** Private fields put on another object: invisible, never inherited, and as fast to read as a property. */
class Mark extends Carrier {
  readonly #convention: Convention | undefined;
  readonly #twin: Callable | undefined;

  constructor(target: object, convention?: Convention, twin?: Callable) {
    super(target);
    this.#convention = convention;
    this.#twin = twin;
  }

  static isOn(target: object): boolean {
    return #twin in target;
  }

  static twinOf(target: object, convention: Convention): Callable | undefined {
    return #twin in target && target.#convention === convention ? target.#twin : undefined;
  }
}

/** Whether a function was compiled with barriers, or is one of the runtime's that a transaction may call. */
export const isMarked: (target: object) => boolean = Mark.isOn;

/** The version of a function that takes and returns bare addresses in just this way. */
export const twinOf: (target: object, convention: Convention) => Callable | undefined = Mark.twinOf;

export function mark<F extends object>(fn: F, convention?: Convention, twin?: Callable): F {
  if (!isMarked(fn)) new Mark(fn, convention, twin);
  return fn;
}

class AsyncMark extends Carrier {
  readonly #isAsync = true;

  static isOn(target: object): boolean {
    return #isAsync in target && target.#isAsync;
  }
}

/** Whether a function is async and was compiled with barriers. Only an async transaction may call it. */
export const isMarkedAsync: (target: object) => boolean = AsyncMark.isOn;

export function markAsync<F extends object>(fn: F): F {
  // A bundler takes the construction for one without effects, and drops it unless its result is used.
  return isMarkedAsync(fn) ? fn : (new AsyncMark(fn) as object as F);
}

/** For a function of which the compiler has not said what kind it is. */
export function markAny<F extends object>(fn: F): F {
  if (/^Async/.test(Reflect.get(fn, Symbol.toStringTag) as string)) return markAsync(fn);
  return Object.hasOwn(fn, "prototype") ? markGenerator(fn as F & { prototype: object }) : mark(fn);
}

/** A generator object tells where it came from only by its prototype, so that is marked too. */
export function markGenerator<F extends { prototype: object }>(fn: F): F {
  mark(fn.prototype);
  return mark(fn);
}

/** Marks the named methods and accessors of a prototype, a class or an object literal. */
export function markMembers<T extends object>(owner: T, ...keys: PropertyKey[]): T {
  for (const key of keys) {
    const { value, get, set } = Object.getOwnPropertyDescriptor(owner, key) ?? {};
    for (const member of [value, get, set] as unknown[]) if (typeof member === "function") markAny(member);
  }
  return owner;
}
