// A handle is the JavaScript object that stands for a shared object in this thread. There is one for each address,
// so `===` and native Maps work. Instrumented code does without them for as long as it can.
import { tx, Wary } from "../descriptor.js";
import { AtomicError } from "../errors.js";
import { type Anchor, findHandle, onRevoke } from "../memory/handle-table.js";
import { retain } from "../transaction/shared-reads.js";
import { classAt } from "./classes.js";

export const ANCHOR: unique symbol = Symbol("ts-atomic anchor");

interface Handle {
  readonly [ANCHOR]?: Anchor;
}

/** Only inside a transaction. */
export const handleAt = (address: number): object => findHandle(address, materialize);

// A brand holds a copy of the address, which saves a load. Once a frozen handle has kept a stale one, none is trusted.
onRevoke((handle) => {
  for (const key of Object.getOwnPropertySymbols(handle)) {
    if (key !== ANCHOR && !Reflect.set(handle, key, null)) tx.waryDepth |= Wary.OfStaleBrands;
  }
});

export function reclaimed(handle: object): AtomicError {
  return new AtomicError(
    "RECLAIMED",
    `This ${handle.constructor.name} was used after dispose(), and has been reclaimed. ` +
      "Dispose of it only after its last use, or keep it in a root or a shared field.",
  );
}

function materialize(address: number, anchor: Anchor): Handle {
  const { prototype, brands, accessors } = classAt(address);
  const handle = Object.create(prototype) as Handle;
  // Not enumerable, or a copy made by spreading would pass for the object itself.
  Object.defineProperty(handle, ANCHOR, { value: anchor, writable: true });
  const hidden = { value: address, writable: true };
  for (const brand of brands) Object.defineProperty(handle, brand, hidden);
  for (const [key, accessor] of accessors) Object.defineProperty(handle, key, accessor);
  // A property added later would belong to this thread alone.
  return Object.preventExtensions(handle);
}

/** Whether a value stands for a shared object, or once did. */
export const isHandle = (value: unknown): boolean =>
  typeof value === "object" && (value as Handle | null)?.[ANCHOR] !== undefined;

/** The address that a value stands for, if it is a handle. One that was disposed of has a good one only in a transaction. */
export function addressOf(value: unknown): number | undefined {
  const address = typeof value === "object" ? (value as Handle | null)?.[ANCHOR]?.address : undefined;
  if (address === null) throw reclaimed(value as object);
  return typeof address === "number" ? address : undefined;
}

/** The same without the check, which gives 0 for an object that is known to be reclaimed. */
export const lastAddressOf = (handle: object): number => (handle as Handle)[ANCHOR]?.address ?? 0;

/** For a handle that a transaction goes through, given what it has under a brand. */
export function addressIn(handle: object, branded: number): number {
  if (tx.waryDepth === 0) return branded;
  if (tx.asyncDepth !== 0) retain(handle);
  return addressOf(handle) as number;
}
