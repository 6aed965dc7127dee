// The methods that change an array in place.
import { isSharedView, requireInPlace } from "../../buffers/index.js";
import type { Callable } from "../../marks.js";
import { requireRegrowth, saveElement, saveElements } from "../../ordinary/elements.js";
import { isLocked } from "../../ordinary/locks.js";
import { restoreLength } from "../../ordinary/properties.js";
import { isPlainArray } from "../../ordinary/stored.js";
import { isObject, journaling } from "../../ordinary/writes.js";
import { born, isYoungest } from "../../transaction/births.js";
import { record } from "../../transaction/journal.js";
import { unbounded } from "../../transaction/progress.js";
import { charge } from "./cost.js";
import { membersOf, type Version, type Versions } from "./version.js";

/** Logs what the method may change. */
type Save = (array: unknown[], args: unknown[]) => void;

function mutator(save: Save): Version {
  return (native, receiver, args) => {
    if (!Array.isArray(receiver) || !isPlainArray(receiver) || isLocked(receiver))
      return onArrayLike(native, receiver, args);
    save(receiver, args);
    return Reflect.apply(native, receiver, args);
  };
}

function onArrayLike(native: Callable, receiver: unknown, args: unknown[]): unknown {
  if (!isObject(receiver)) return Reflect.apply(native, receiver, args);
  unbounded();
  if (isSharedView(receiver)) requireInPlace();
  const view = journaling(receiver);
  const result = Reflect.apply(native, view, args);
  return result === view ? receiver : result;
}

function saveRange(array: unknown[], from: number, to: number): void {
  // The charge comes first: on the fast path it may restart the transaction, and the copy would be wasted.
  charge(Math.max(to - from, 0));
  if (!isYoungest(array)) saveElements(array, from, to);
}

/** Where a relative index points. What is not a number would run code to become one, so it takes the fallback. */
function resolve(index: unknown, length: number, fallback: number): number {
  if (typeof index !== "number") return fallback;
  const whole = Math.trunc(index) || 0;
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length);
}

const saveAll: Save = (array) => saveRange(array, 0, array.length);

const splice = mutator((array, args) => {
  const { length } = array;
  const from = resolve(args[0], length, 0);
  const inserted = Math.max(args.length - 2, 0);
  if (args.length !== 0 && !(typeof args[1] === "number" && args[1] <= inserted)) requireRegrowth(array);
  const shifts = typeof args[0] !== "number" || args[1] !== inserted;
  saveRange(array, from, shifts ? length : Math.min(from + inserted, length));
});

export const arrayVersions = (): Versions =>
  membersOf("Array.prototype", {
    push: mutator((array, args) => {
      if (!isYoungest(array)) record(restoreLength, array, array.length, undefined);
      charge(args.length);
    }),
    pop: mutator((array) => {
      if (array.length === 0 || isYoungest(array)) return;
      requireRegrowth(array);
      record(restoreLength, array, array.length, undefined);
      saveElement(array, array.length - 1);
    }),
    shift: mutator((array, args) => {
      requireRegrowth(array);
      saveAll(array, args);
    }),
    unshift: mutator(saveAll),
    reverse: mutator(saveAll),
    sort: mutator(saveAll),
    fill: mutator((array, [, start, end]) =>
      saveRange(array, resolve(start, array.length, 0), resolve(end, array.length, array.length)),
    ),
    copyWithin: mutator((array, [target]) => saveRange(array, resolve(target, array.length, 0), array.length)),
    splice: (native, receiver, args, place) => born(splice(native, receiver, args, place)),
  });
