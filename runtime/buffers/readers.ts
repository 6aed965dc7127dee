// The methods that read a shared typed array. Where a native one does the walking, the values that it reads raw are
// thrown away for ones read through barriers.
import type { Callable } from "../marks.js";
import { tick } from "../transaction/progress.js";
import { position, toInteger, type ViewMethod } from "./arguments.js";
import { readElement, writeView } from "./elements.js";
import { sharedEntries, sharedIterable } from "./iteration.js";
import { copyRange, loadRange } from "./ranges.js";
import { type TypedArray, type View, viewOf } from "./views.js";

function elementAt(view: View, index: number): unknown {
  tick();
  return readElement(view.target, index);
}

/** Runs a method that takes a callback, and tells `accepted` of each value for which that said yes. */
function walk(view: View, native: Callable, args: unknown[], accepted?: (value: unknown) => void): unknown {
  const [callback, receiver] = args;
  if (typeof callback !== "function") return native.call(view.target, callback);
  return native.call(view.target, (_raw: unknown, index: number): unknown => {
    const value = elementAt(view, index);
    const result: unknown = callback.call(receiver, value, index, view.target);
    if (result) accepted?.(value);
    return result;
  });
}

const find: ViewMethod = (view, native, args) => {
  let found: unknown;
  walk(view, native, args, (value) => (found = value));
  return found;
};

const filter: ViewMethod = (view, native, args) => {
  const kept: unknown[] = [];
  const result = walk(view, native, args, (value) => kept.push(value)) as TypedArray;
  kept.forEach((value, index) => (result[index] = value as number));
  return result;
};

function reducer(step: 1 | -1): ViewMethod {
  return (view, native, args) => {
    const [callback] = args;
    const { length, target } = view;
    if (typeof callback !== "function" || length === 0) return native.apply(target, args);
    let index = step > 0 ? 0 : length - 1;
    let total = args[1];
    if (args.length < 2) {
      total = elementAt(view, index);
      index += step;
    }
    for (; index >= 0 && index < length; index += step) total = callback(total, elementAt(view, index), index, target);
    return total;
  };
}

function search(view: View, args: unknown[], findsNaN: boolean): number {
  const [wanted, from] = args;
  const { length } = view;
  for (let index = length && position(from, length, 0); index < length; index++) {
    const value = elementAt(view, index);
    if (value === wanted || (findsNaN && Object.is(value, wanted))) return index;
  }
  return -1;
}

const lastIndexOf: ViewMethod = (view, _native, args) => {
  const { length } = view;
  const from = args.length > 1 && length > 0 ? toInteger(args[1]) : -1;
  for (let index = from < 0 ? length + from : Math.min(from, length - 1); index >= 0; index--) {
    if (elementAt(view, index) === args[0]) return index;
  }
  return -1;
};

const at: ViewMethod = (view, _native, args) => {
  const { length } = view;
  const index = toInteger(args[0]);
  return index < length ? elementAt(view, index < 0 ? length + index : index) : undefined;
};

const slice: ViewMethod = (view, native, args) => {
  const { length } = view;
  const start = position(args[0], length, 0);
  const count = Math.max(position(args[1], length, length) - start, 0);
  // The native method picks the class of the result, which need not have the same type of element.
  const result = native.call(view.target, start, start + count) as TypedArray;
  const into = viewOf(result);
  if (into.type === view.type && into.region === undefined && into.length === count) loadRange(view, start, into);
  else for (let i = 0; i < count; i++) writeView(result, i, elementAt(view, start + i));
  return result;
};

const onCopy: ViewMethod = (view, native, args) => native.apply(copyRange(view, 0, view.length), args);
const values: ViewMethod = (view) => sharedIterable(view.target);

export const readers = new Map<PropertyKey, ViewMethod>([
  ["at", at],
  ["entries", (view) => sharedEntries(view.target)],
  ["every", walk],
  ["filter", filter],
  ["find", find],
  ["findIndex", walk],
  ["findLast", find],
  ["findLastIndex", walk],
  ["forEach", walk],
  ["includes", (view, _native, args) => search(view, args, true) >= 0],
  ["indexOf", (view, _native, args) => search(view, args, false)],
  ["join", onCopy],
  ["lastIndexOf", lastIndexOf],
  ["map", walk],
  ["reduce", reducer(1)],
  ["reduceRight", reducer(-1)],
  ["slice", slice],
  ["some", walk],
  ["toBase64", onCopy],
  ["toHex", onCopy],
  ["toLocaleString", onCopy],
  ["toReversed", onCopy],
  ["toSorted", onCopy],
  ["toString", onCopy],
  ["values", values],
  ["with", onCopy],
  [Symbol.iterator, values],
]);
