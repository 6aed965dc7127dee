// Promises and async generators, inside an async transaction.
import { adopt, carried, promiseFrom, requireBranching } from "../../async/frames.js";
import { current, type Level, State } from "../../async/level.js";
import { type Callable, mark } from "../../marks.js";
import { refuse } from "../../ordinary/refusal.js";
import { callee } from "../checks.js";
import { iterable } from "../iterable.js";

type Place = string | undefined;
type Version = (native: Callable, receiver: unknown, args: unknown[], place: Place) => unknown;

/** The attempt that made each async generator. No other can rewind it, and one made outside has no barriers on. */
const makers = new WeakMap<object, Level | undefined>();

/** What to call in place of a compiled async function. */
export function asyncVersion(fn: Callable, place: Place): Callable {
  requireBranching(`called the async function ${fn.name}`.trimEnd(), place);
  if (Reflect.get(fn, Symbol.toStringTag) !== "AsyncGeneratorFunction") return fn;
  return function (...args) {
    const generator = Reflect.apply(fn, this, args) as object;
    makers.set(generator, current);
    return generator;
  };
}

const advance: Version = (native, generator, args, place) => {
  let maker = makers.get(generator as object);
  while (maker?.state === State.Committed) maker = maker.parent;
  if (maker === current) return Reflect.apply(native, generator, args);
  refuse(
    "advanced an async generator that it did not make, and could not rewind",
    place,
    "Make it inside the transaction, or take its values before the transaction begins.",
  );
};

const chain: Version = (native, promise, args, place) => {
  const carriedIfAny = (fn: unknown): unknown =>
    typeof fn === "function" ? carried(callee(fn as Callable, place)) : fn;
  return Reflect.apply(native, promise, args.map(carriedIfAny));
};

const combine: Version = (native, constructor, [promises], place) =>
  native.call(constructor, Array.from(iterable(promises as Iterable<unknown>, place), adopt));

const versions: Readonly<Record<string, Version>> = {
  "Promise.all": combine,
  "Promise.allSettled": combine,
  "Promise.any": combine,
  "Promise.race": combine,
  "Promise.resolve": (native, constructor, [value]) => native.call(constructor, adopt(value)),
  "Promise.try": (_native, _constructor, [fn, ...args], place) =>
    promiseFrom((resolve) => (resolve as Callable)(callee(fn as Callable, place)(...args))),
  "Promise.withResolvers"(native, constructor) {
    const made = native.call(constructor) as { resolve: Callable; reject: Callable };
    [made.resolve, made.reject].forEach((fn) => mark(fn));
    return made;
  },
  "Promise.prototype.then": chain,
  "Promise.prototype.catch": chain,
  "Promise.prototype.finally": chain,
  "AsyncGenerator.prototype.next": advance,
  "AsyncGenerator.prototype.return": advance,
  "AsyncGenerator.prototype.throw": advance,
};

/** What to call or construct in place of a built-in whose effect is marked `inAsync`. */
export function promiseVersion(name: string, native: Callable, place: Place): Callable {
  requireBranching(`called ${name}`, place);
  const version = versions[name];
  if (version === undefined && name !== "new Promise") return native;
  return function (...args) {
    return version === undefined ? promiseFrom(callee(args[0] as Callable, place)) : version(native, this, args, place);
  };
}
