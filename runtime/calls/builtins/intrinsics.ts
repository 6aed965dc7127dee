// Finds the function that a name in the table of effects stands for.
import type { Callable } from "../../marks.js";

type Owner = Record<PropertyKey, unknown> | undefined;

const { getPrototypeOf } = Object;
const classOf = (instance: unknown): Owner => (instance ? { prototype: getPrototypeOf(instance) } : undefined);
const newer = (owner: unknown, method: string, argument: unknown): unknown =>
  ((owner as Owner)?.[method] as Callable | undefined)?.call(owner, argument);
const segments = (): Intl.Segments | undefined => globalThis.Intl?.Segmenter && new Intl.Segmenter().segment("");

/** The owners that no global names. */
const HIDDEN: Record<string, () => unknown> = {
  TypedArray: () => getPrototypeOf(Uint8Array),
  Iterator: () => (globalThis as Owner)?.Iterator ?? classOf(getPrototypeOf([].values())),
  ArrayIterator: () => classOf([].values()),
  MapIterator: () => classOf(new Map().values()),
  SetIterator: () => classOf(new Set().values()),
  StringIterator: () => classOf(""[Symbol.iterator]()),
  RegExpStringIterator: () => classOf("".matchAll(/(?:)/g)),
  IteratorHelper: () => classOf(newer([].values(), "drop", 0)),
  WrapForValidIterator: () => classOf(newer((globalThis as Owner)?.Iterator, "from", { next: Object })),
  Generator: () => getPrototypeOf(function* () {}),
  AsyncGenerator: () => getPrototypeOf(async function* () {}),
  AsyncIterator: () => classOf(getPrototypeOf(async function* () {}).prototype),
  Segments: () => classOf(segments()),
  SegmentIterator: () => classOf(segments()?.[Symbol.iterator]()),
};

const roots = new Map<string, unknown>();

function rootNamed(name: string): unknown {
  if (!roots.has(name)) roots.set(name, Object.hasOwn(HIDDEN, name) ? HIDDEN[name]() : (globalThis as Owner)?.[name]);
  return roots.get(name);
}

/** The root and the keys in a name such as `Array.prototype[Symbol.iterator]`. */
export function pathOf(name: string): PropertyKey[] {
  const [dotted, symbol] = name.split("[Symbol.");
  const path: PropertyKey[] = dotted.split(".");
  if (symbol !== undefined) path.push((Symbol as unknown as Record<string, symbol>)[symbol.slice(0, -1)]);
  return path;
}

/** Nothing if this engine lacks it. */
export function intrinsic(name: string): Callable | undefined {
  const [root, ...keys] = pathOf(name);
  let found = rootNamed(root as string);
  for (const key of keys) {
    // A prototype's getter would throw, for want of an instance.
    found = found && Object.getOwnPropertyDescriptor(found, key)?.get ? undefined : (found as Owner)?.[key];
  }
  return typeof found === "function" ? (found as Callable) : undefined;
}

/** The names of Temporal's functions, which the table covers by a rule. */
export function* temporalNames(owner = rootNamed("Temporal"), name = "Temporal"): Generator<string> {
  if (Object(owner) !== owner) return;
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
    if (key === "constructor") continue;
    if (typeof value === "function") yield value.prototype ? `new ${name}.${key}` : `${name}.${key}`;
    yield* temporalNames(value ?? null, `${name}.${key}`);
  }
}
