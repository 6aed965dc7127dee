// Between primitive values and the cell on the bus. Only inside a transaction.
import { tx } from "../descriptor.js";
import { allocateRaw, kindOf, sizeOf } from "../memory/allocator.js";
import { readBigInt, writeBigInt } from "../memory/bigints.js";
import { bus, putPayload, settleNumber } from "../memory/bus.js";
import { cells } from "../memory/heap.js";
import { Kind, Payload } from "../memory/layout.js";
import { fence } from "../memory/ordering.js";
import { confirmAddresses } from "../memory/recycling.js";
import { readString, writeString } from "../memory/strings.js";
import { spend, unbounded } from "../transaction/progress.js";

/** By `Payload`. */
export const IMMEDIATES: readonly unknown[] = [undefined, null, false, true];

/** Bigints beyond this take long enough to convert that the fast path should not hold the lock meanwhile. */
const LONG_BIGINT = 1n << 4096n;
const LONG_NEGATIVE_BIGINT = -LONG_BIGINT;

/** Returns false for a symbol, a function or an object. */
export function encodePrimitive(value: unknown): boolean {
  if (typeof value === "string") {
    spend(value.length >> 3);
    putFilled(writeString(value));
  } else if (typeof value === "number") {
    bus[0] = value;
    if (!settleNumber()) putFilled(writeDouble(Kind.Number, value));
  } else if (typeof value === "boolean") {
    putPayload(value ? Payload.True : Payload.False);
  } else if (value === undefined || value === null) {
    putPayload(value === null ? Payload.Null : Payload.Undefined);
  } else if (typeof value === "bigint") {
    if (value > LONG_BIGINT || value < LONG_NEGATIVE_BIGINT) unbounded();
    putFilled(writeBigInt(value));
  } else {
    return false;
  }
  return true;
}

export function writeDouble(kind: Kind, value: number): number {
  const address = allocateRaw(kind, 2);
  cells[address + 1] = value;
  return address;
}

/** Puts the address of a new, immutable object on the bus. */
export function putFilled(address: number): void {
  fence(); // its contents show before its address, since even a doomed reader caches them
  putPayload(address);
}

const enum Cache {
  Entries = 4096,
  /** The most heap cells that the entries stand for, unless there is just one. */
  Cells = 1 << 18,
}

// The values last read, each in the slot that its address picks. All of them are from one epoch.
const addresses = new Int32Array(Cache.Entries);
const sizes = new Int32Array(Cache.Entries);
const values = new Array<unknown>(Cache.Entries).fill(undefined);
const cache = { epoch: 0, cells: 0 };

/** Every object takes two cells or more. */
const slotOf = (address: number): number => (address >> 1) & (Cache.Entries - 1);

/** The string, bigint or boxed number at an address. */
export function primitiveAt(address: number): unknown {
  const slot = slotOf(address);
  return addresses[slot] === address && cache.epoch === tx.epoch ? values[slot] : readAndCache(address);
}

function readAndCache(address: number): unknown {
  const kind = kindOf(address);
  const size = sizeOf(address);
  spend(size > 0 ? size : 0);
  const value =
    kind <= Kind.Utf16 ? readString(address) : kind === Kind.Number ? cells[address + 1] : readBigInt(address);
  confirmAddresses();
  if (cache.epoch !== tx.epoch || cache.cells + size > Cache.Cells) emptyCache();
  const slot = slotOf(address);
  cache.cells += size - sizes[slot];
  addresses[slot] = address;
  sizes[slot] = size;
  return (values[slot] = value);
}

function emptyCache(): void {
  addresses.fill(0);
  sizes.fill(0);
  values.fill(undefined);
  cache.epoch = tx.epoch;
  cache.cells = 0;
}
