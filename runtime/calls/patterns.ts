// A pattern within a pattern takes apart a value that no expression names. These put a check in its way.
import { active } from "../descriptor.js";
import { markMembers } from "../marks.js";

/** Gives what an inner pattern should take apart in place of a value. */
type Guard = ((value: unknown) => unknown) | undefined;

/** An `undefined` has to get through, for the pattern's default to apply. */
const through = (guard: Guard, value: unknown): unknown => (guard && value !== undefined ? guard(value) : value);

class GuardedItems {
  #iterator!: Iterator<unknown>;
  #position = 0;

  constructor(
    private readonly source: Iterable<unknown>,
    private readonly guards: Guard | readonly Guard[],
  ) {}

  [Symbol.iterator](): this {
    this.#iterator = this.source[Symbol.iterator]();
    return this;
  }

  next(): IteratorResult<unknown> {
    const result = this.#iterator.next();
    if (result.done) return { done: true, value: undefined };
    const guard = typeof this.guards === "object" ? this.guards[this.#position++] : this.guards;
    return { done: false, value: through(guard, result.value) };
  }

  return(): unknown {
    return this.#iterator.return?.() ?? {};
  }
}

markMembers(GuardedItems.prototype, Symbol.iterator, "next", "return");

/** For an array pattern, a guard for each position. For the pattern of a loop, one for all. False for none. */
export function guardItems(source: unknown, guards: Guard | readonly Guard[] | false, suspends = false): unknown {
  if (guards === false) return source;
  const isWanted = (suspends || active()) && source !== null && source !== undefined;
  return isWanted ? new GuardedItems(source as Iterable<unknown>, guards) : source;
}

/** An object pattern reads one property for each of its parts, in order, so the guards go by position here too. */
export function guardProperties(source: unknown, guards: readonly Guard[] | false): unknown {
  if (guards === false || !active() || source === null || source === undefined) return source;
  const object = Object(source) as object;
  let position = 0;
  // Its own target is a blank, or the engine would check each trap's answer against the object.
  return new Proxy(
    {},
    {
      get: (_, key) => through(guards[position++], Reflect.get(object, key, source)),
      ownKeys: () => Reflect.ownKeys(object),
      getOwnPropertyDescriptor(_, key) {
        const found = Reflect.getOwnPropertyDescriptor(object, key);
        return found && { ...found, configurable: true };
      },
    },
  );
}
