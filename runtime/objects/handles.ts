// A handle is the JavaScript object that stands for a shared object in this thread. There is one for each address,
// so `===` and native Maps work. Instrumented code does without them for as long as it can.
import { tx, Wary } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import type { Group } from "../memory/handle-pages.js";
import { findHandle, onRevoke } from "../memory/handle-table.js";
import { retain } from "../transaction/shared-reads.js";
import { classAt } from "./classes.js";

/** On the prototype of each shared class: the key under which its handles have their address, or null once revoked. */
export const BRAND: unique symbol = Symbol("ts-atomic brand");

interface Handle {
  readonly [BRAND]?: symbol;
  readonly [brand: symbol]: unknown;
}

/** Only inside a transaction. */
export const handleAt = (address: number): object => findHandle(address, materialize);

/** Those that were frozen, and so have kept their address. Once there is one, no brand is trusted. */
const revoked = new WeakSet<object>();

onRevoke((handle) => {
  for (const key of Object.getOwnPropertySymbols(handle)) {
    if (Reflect.set(handle, key, null)) continue;
    tx.waryDepth |= Wary.OfStaleBrands;
    revoked.add(handle);
  }
});

export function reclaimed(handle: object): AtomicError {
  return new AtomicError(
    "RECLAIMED",
    `This ${handle.constructor.name} was used after dispose(), and has been reclaimed. ` +
      "Dispose of it only after its last use, or keep it in a root or a shared field.",
  );
}

/** Its `this` is the object that it is given, to which a subclass then adds its fields. */
class Extension {
  constructor(target: object) {
    return target;
  }
}

/** A private field is the one kind of hidden property that costs no call into V8. */
class Member extends Extension {
  // @ts-expect-error -- never read: it only keeps the group alive
  readonly #group: Group; // eslint-disable-line no-unused-private-class-members

  constructor(handle: object, group: Group) {
    super(handle);
    this.#group = group;
  }
}

/** Each definition is a call into V8, and together they are most of what a handle costs. */
function materialize(address: number, group: Group): object {
  const { Blank, brands, accessors } = classAt(address);
  const handle = new Member(new Blank(), group);
  // Not enumerable, or a copy made by spreading would pass for the object itself.
  const hidden = { value: address, writable: true };
  for (let i = 0; i < brands.length; i++) Object.defineProperty(handle, brands[i], hidden);
  for (let i = 0; i < accessors.length; i++) Object.defineProperty(handle, accessors[i][0], accessors[i][1]);
  // A property added later would belong to this thread alone.
  return Object.preventExtensions(handle);
}

/** Null for a handle that has been revoked, and undefined for what never was one. */
function heldBy(value: unknown): number | null | undefined {
  const brand = typeof value === "object" ? (value as Handle | null)?.[BRAND] : undefined;
  if (typeof brand !== "symbol") return undefined;
  if (tx.waryDepth & Wary.OfStaleBrands && revoked.has(value as object)) return null;
  return (value as Handle)[brand] as number | null | undefined;
}

/** Whether a value stands for a shared object, or once did. */
export const isHandle = (value: unknown): boolean => heldBy(value) !== undefined;

/** The same, with no look that a proxy's `get` trap could see. */
export function isOwnHandle(object: object): boolean {
  const prototype = Object.isExtensible(object) ? null : (Object.getPrototypeOf(object) as object | null);
  return prototype !== null && Object.hasOwn(prototype, BRAND) && isHandle(object);
}

/** The address that a value stands for, if it is a handle. One that was disposed of has a good one only in a transaction. */
export function addressOf(value: unknown): number | undefined {
  const address = heldBy(value);
  if (address === null) throw reclaimed(value as object);
  return address;
}

/** The same without the check, which gives 0 for an object that is known to be reclaimed. */
export const lastAddressOf = (handle: object): number => heldBy(handle) ?? 0;

/** For a handle that a transaction goes through, given what it has under a brand. */
export function addressIn(handle: object, branded: number): number {
  if (tx.waryDepth === 0) return branded;
  if (tx.asyncDepth !== 0) retain(handle);
  return addressOf(handle) as number;
}
