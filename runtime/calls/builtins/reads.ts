// What each built-in reads of its receiver and its arguments, which an async transaction has to probe. A built-in that
// no rule names is taken to read all that it is given.
import { viewOf } from "../../buffers/views.js";
import { effectOf } from "../../contract/effects.js";
import { active } from "../../descriptor.js";
import { isProxy } from "../../host.js";
import { type Callable, mark } from "../../marks.js";
import {
  saw,
  sawContents,
  sawConverted,
  sawItems,
  sawOwnKeys,
  sawPresence,
  sawProperties,
  sawPrototype,
  sawSlot,
} from "../../ordinary/reads.js";
import { isObject } from "../../ordinary/writes.js";
import { observing, probe, Read } from "../../transaction/probes.js";
import { guardItems } from "../patterns.js";

/** Callbacks and iterables have been checked. It may replace an argument with one that probes as it is used. */
export type Reader = (receiver: unknown, args: unknown[]) => void;

type Look = (value: unknown, key?: unknown) => unknown;

const nothing: Reader = () => {};

const ofReceiver =
  (look: Look): Reader =>
  (receiver, args) =>
    look(receiver, args[0]);

const ofArgument =
  (look: Look, index = 0): Reader =>
  (_, args) =>
    look(args[index], args[index + 1]);

const ofArguments =
  (look: Look, from = 0): Reader =>
  (_, args) => {
    for (let index = from; index < args.length; index++) if (typeof args[index] === "object") look(args[index]);
  };

const both =
  (...readers: Reader[]): Reader =>
  (receiver, args) =>
    readers.forEach((reader) => reader(receiver, args));

/** For what may be converted, or be a bag of options. */
export const sawGiven = <T>(value: T): T => sawContents(sawConverted(value));

/** The same for a list of pairs or a record of descriptors. */
export function sawTwoLevels<T>(value: T): T {
  if (!observing() || typeof value !== "object" || value === null) return value;
  if (!isProxy(value) && !ArrayBuffer.isView(value)) {
    for (const key of Object.keys(value)) sawContents(Object.getOwnPropertyDescriptor(value, key)?.value);
  }
  return sawContents(value);
}

function sawNested(value: unknown, seen = new Set<unknown>()): void {
  if (!Array.isArray(value) || seen.size === seen.add(value).size) return;
  sawContents(value);
  if (!isProxy(value)) for (const element of Object.values(value)) sawNested(element, seen);
}

const receiverWhole = ofReceiver(sawContents);

const entry: Reader = (collection, args) => {
  if (isObject(collection)) probe(Read.Entry, collection, args[0]);
};

/** The journal tells the rest, if the receiver is a plain array. */
const end: Reader = (array) => (Array.isArray(array) && !isProxy(array) ? saw(array, "length") : sawContents(array));

const at: Reader = (array, [index]) => {
  if (!Array.isArray(array) || isProxy(array) || typeof index !== "number") return void sawContents(array);
  if (index < 0) saw(array, "length");
  saw(array, (Math.trunc(index) || 0) + (index <= -1 ? array.length : 0));
};

const pairs: Reader = (_, args) => {
  if (isObject(args[0]) && Symbol.iterator in args[0]) args[0] = guardItems(args[0], sawContents);
};

const flatMap: Reader = (array, args) => {
  const [mapper] = args;
  sawContents(array);
  if (typeof mapper !== "function") return;
  args[0] = mark(function (this: unknown, ...given: unknown[]): unknown {
    return sawItems(Reflect.apply(mapper, this, given));
  });
};

const sort: Reader = (array, [compare]) => sawContents(compare === undefined ? sawConverted(array) : array);

const bytes =
  (length: number): Reader =>
  (target, [index]) => {
    if (!(target instanceof DataView) || typeof index !== "number" || !(index >= 0)) return void sawContents(target);
    const view = viewOf(target);
    if (view.region === undefined) probe(Read.Bytes, view.buffer, { offset: view.offsetOf(Math.trunc(index)), length });
  };

const COLLECTION = String.raw`(Weak)?(Map|Set)\.prototype`;
const ARRAY = String.raw`(Typed)?Array\.prototype`;

// prettier-ignore
const rules = (): [names: string, reader: Reader][] => [
  // The journal watches what these write. Iterators probe as they go, and so does the walk before a deep read.
  [String.raw`${COLLECTION}(\.(set|add|keys|values|entries|forEach)|\[Symbol.iterator\])`, nothing],
  [String.raw`(\w*Iterator\w*|\w*Generator|Promise|WeakRef|RegExp)\.prototype\b.*|Iterator\..*|console\..*`, nothing],
  [String.raw`structuredClone|JSON\.stringify|Boolean|(new )?Object|new (Proxy|WeakRef|Promise|DataView)|Proxy\..*`, nothing],
  [String.raw`(new )?Array|Array\.(of|isArray)|ArrayBuffer\.isView|(Number|util)\.is(?!Deep).*|Promise\.(resolve|reject|try)`, nothing],
  [String.raw`Object\.(is|freeze|seal|preventExtensions|prototype\.(toString|valueOf))|Reflect\.preventExtensions`, nothing],
  [String.raw`Function\.prototype\.(call|bind|toString)|TypedArray\.prototype\.(fill|subarray)|DataView\.prototype\.set.*`, nothing],
  [String.raw`assert\.(assert|strict|ok|strictEqual|notStrictEqual|ifError)|Error\.(isError|captureStackTrace)`, nothing],

  [String.raw`${COLLECTION}\.(get|has|delete|getOrInsert.*)`, entry],
  [String.raw`Array\.prototype\.(push|pop)`, end],
  [String.raw`${ARRAY}\.at`, at],
  [String.raw`${ARRAY}\.(join|toString|toLocaleString)`, both(ofReceiver(sawGiven), ofArguments(sawGiven))],
  [String.raw`${ARRAY}\.(sort|toSorted)`, sort],
  [String.raw`Array\.prototype\.flat`, both(receiverWhole, (array) => sawNested(array))],
  [String.raw`Array\.prototype\.flatMap`, flatMap],
  [String.raw`Array\.prototype\.concat`, both(receiverWhole, ofArguments((one) => Array.isArray(one) && sawContents(one)))],
  [String.raw`TypedArray\.prototype\.set`, ofArgument(sawGiven)],
  [String.raw`${ARRAY}\b.*`, receiverWhole],
  ...[8, 16, 32, 64].map((bits): [string, Reader] => [String.raw`DataView\.prototype\.get\D+${bits}`, bytes(bits / 8)]),

  [String.raw`Object\.(keys|getOwnPropertyNames|getOwnPropertySymbols)|Reflect\.ownKeys`, ofArgument(sawOwnKeys)],
  [String.raw`Object\.(values|entries|getOwnPropertyDescriptors|isFrozen|isSealed)`, ofArgument(sawProperties)],
  [String.raw`Object\.hasOwn|Reflect\.has`, ofArgument(sawPresence)],
  [String.raw`Reflect\.get`, ofArgument(saw)],
  [String.raw`(Object|Reflect)\.defineProperty`, both(ofArgument(sawSlot), ofArgument(sawProperties, 2))],
  [String.raw`(Object|Reflect)\.(getOwnPropertyDescriptor|deleteProperty|set)`, ofArgument(sawSlot)],
  [String.raw`(Object|Reflect)\.([gs]etPrototypeOf|isExtensible)|Object\.prototype\.isPrototypeOf`, ofArgument(sawPrototype)],
  [String.raw`Object\.assign`, ofArguments(sawProperties, 1)],
  [String.raw`Object\.(create|defineProperties)`, ofArgument(sawTwoLevels, 1)],
  [String.raw`Object\.prototype\.hasOwnProperty`, ofReceiver(sawPresence)],
  [String.raw`Object\.prototype\.(propertyIsEnumerable|__\w+__)`, ofReceiver(sawSlot)],
  [String.raw`Object\.fromEntries|new (Weak)?Map`, pairs],
  [String.raw`Function\.prototype\.apply|Reflect\.construct`, ofArgument(sawContents, 1)],
  [String.raw`Reflect\.apply`, ofArgument(sawContents, 2)],
  [String.raw`String\.raw`, both(ofArgument((strings) => sawTwoLevels(saw(strings, "raw"))), ofArguments(sawGiven))],
  [String.raw`AbortSignal\.throwIfAborted`, ofReceiver((signal) => saw(signal, "aborted"))],
  [String.raw`.*\.prototype\b.*|URL\.to.*|URLSearchParams\..*`, both(ofReceiver(sawGiven), ofArguments(sawGiven))],
];

let compiled: [RegExp, Reader][] | undefined;
const readers = new Map<string, Reader>();

function findReader(name: string): Reader {
  compiled ??= rules().map(([names, reader]) => [new RegExp(`^(?:${names})$`), reader]);
  const found = compiled.find(([names]) => names.test(name));
  // What is iterated is not converted.
  return found?.[1] ?? ofArguments(effectOf(name)?.iterables === undefined ? sawGiven : sawContents);
}

/** Call only while `observing`. `name` is from either table of effects. */
export function probeCall(name: string, receiver: unknown, args: unknown[]): void {
  let reader = readers.get(name);
  if (reader === undefined) readers.set(name, (reader = findReader(name)));
  reader(receiver, args);
}

const probingVersions = new WeakMap<object, Callable>();

/** What to call in place of a built-in that needs no version of its own. */
export function observed<F>(fn: F, name: string): F {
  return observing() && typeof fn === "function" ? (probingVersion(fn as Callable, name) as F) : fn;
}

function probingVersion(native: Callable, name: string): Callable {
  let version = probingVersions.get(native);
  if (version !== undefined) return version;
  version = mark(function probing(this: unknown, ...args: unknown[]): unknown {
    if (observing() && active()) probeCall(name, this, args);
    const target = new.target as unknown;
    if (target === undefined) return Reflect.apply(native, this, args);
    return Reflect.construct(native, args, target === probing ? native : (target as Callable));
  });
  probingVersions.set(native, version);
  return version;
}
