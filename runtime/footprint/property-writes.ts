// How the journal's entries about properties, elements, prototypes and locks are swapped.
import { isProxy, knowsProxies } from "../host.js";
import { flushDeletions } from "../ordinary/deletions.js";
import { copyTail, restoreTail } from "../ordinary/elements.js";
import { restoreOrder } from "../ordinary/key-order.js";
import { integrityOf, lock, restoreLock } from "../ordinary/locks.js";
import {
  restoreAbsence,
  restoreDescriptor,
  restoreLength,
  restorePrototype,
  restoreValue,
  saveDescriptor,
  saveForDeletion,
} from "../ordinary/properties.js";
import { peek, poke } from "../ordinary/stored.js";
import { record } from "../transaction/journal.js";
import { Read } from "../transaction/probes.js";
import { locate, type Location, WHOLE } from "./locations.js";
import { kind, type KindOfUndo, type Swap } from "./swap.js";

type Properties = Record<PropertyKey, unknown>;

const { getOwnPropertyDescriptor } = Object;

const whole = (target: object): Location => locate(target, WHOLE);
const lengthOf = (array: object): number => getOwnPropertyDescriptor(array, "length")?.value as number;

/** Keeps a property exactly as it is now. */
function keepSlot(swap: Swap, object: object, key: PropertyKey): void {
  const now = getOwnPropertyDescriptor(object, key);
  swap.watch(Read.Slot, object, key);
  if (now !== undefined) {
    return swap.redo(() => {
      saveDescriptor(object, key);
      Reflect.defineProperty(object, key, now);
    });
  }
  // Only from an extensible object can a property be deleted and put back.
  swap.watch(Read.Prototype, object);
  // An undo that puts an element back may lengthen its array.
  const length = Array.isArray(object) ? lengthOf(object) : Infinity;
  swap.redo(() => {
    saveForDeletion(object, key);
    Reflect.deleteProperty(object, key);
    if (length !== Infinity && lengthOf(object) > length) restoreLength(object, length, undefined);
  });
}

/** Several times faster than `Reflect.set`. */
function store(object: object, key: PropertyKey, value: unknown): void {
  if (!knowsProxies) return poke(object, key, value);
  try {
    (object as Properties)[key] = value;
  } catch {
    // The scope made the object and froze it at once, so it keeps its value throughout.
  }
}

function takeOutValue(swap: Swap, object: object, key: PropertyKey, old: unknown): void {
  const now = isProxy(object) ? undefined : peek(object, key);
  if (now === undefined) {
    keepSlot(swap, object, key);
    return restoreValue(object, key, old);
  }
  swap.watch(Read.Slot, object, key);
  swap.redo(() => {
    record(restoreValue, object, key, old);
    store(object, key, now);
  });
  store(object, key, old);
}

function takeOutLength(swap: Swap, array: object, old: number): void {
  const length = lengthOf(array);
  const added = isProxy(array) ? undefined : copyTail(array as unknown[], Math.min(old, length));
  if (added === undefined) for (let index = length - 1; index >= old; index--) keepSlot(swap, array, index);
  swap.redo(() => {
    record(restoreLength, array, old, undefined);
    restoreLength(array, length, undefined);
    added?.forEach((value, index) => store(array, old + index, value));
  });
  swap.watch(Read.Slot, array, "length");
  // That is also whether it can grow.
  swap.watch(Read.Slot, array, old);
  restoreLength(array, old, undefined);
}

function takeOutTail(swap: Swap, array: unknown[], from: number, old: readonly unknown[]): void {
  const start = Math.min(from, array.length);
  const now = copyTail(array, start);
  swap.redo(() => {
    record(restoreTail, array, from, old);
    restoreTail(array, start, now);
  });
  swap.watch(Read.Contents, array);
  swap.watch(Read.Slot, array, "length");
  swap.watch(Read.Prototype, array);
  restoreTail(array, from, old);
}

function takeOutLock(swap: Swap, ...[object, old, key]: Parameters<typeof restoreLock>): void {
  const integrity = integrityOf(object);
  swap.redo(() => lock(object, integrity, key));
  restoreLock(object, old, key);
}

export const propertyKinds = (): KindOfUndo[] => [
  kind(restoreValue, { takeOut: takeOutValue, locate }),
  kind(restoreAbsence, {
    takeOut(swap, object, key) {
      keepSlot(swap, object, key);
      // A compound assignment has read what the object inherits.
      swap.watch(Read.Property, object, key);
      restoreAbsence(object, key, undefined);
    },
    locate,
  }),
  kind(restoreDescriptor, {
    takeOut(swap, object, key, old) {
      keepSlot(swap, object, key);
      restoreDescriptor(object, key, old);
    },
    locate,
  }),
  // The deletion that follows it saves the order again.
  kind(restoreOrder, {
    takeOut: (_, object, keys, count) => restoreOrder(object, keys, count),
    locate: () => undefined,
  }),
  kind(restoreLength, { takeOut: takeOutLength, locate: (array) => locate(array, "length") }),
  kind(restoreTail, { takeOut: takeOutTail, locate: whole }),
  kind(restorePrototype, {
    takeOut(swap, object, _, old) {
      const now = Object.getPrototypeOf(object) as object | null;
      swap.redo(() => {
        flushDeletions(object);
        record(restorePrototype, object, undefined, old);
        restorePrototype(object, undefined, now);
      });
      swap.watch(Read.Prototype, object);
      restorePrototype(object, undefined, old);
    },
    locate: whole,
  }),
  // A lock that stayed would be applied at somebody else's commit.
  kind(restoreLock, { takeOut: takeOutLock, waive: takeOutLock, locate: whole }),
];
