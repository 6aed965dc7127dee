// The methods that change a typed array. Either the range is journaled and then changed natively, or the native method
// works on a private array, which is then stored through barriers.
import { tick } from "../transaction/progress.js";
import { position, toInteger, type ViewMethod } from "./arguments.js";
import { readElement, writeView } from "./elements.js";
import { copyRange, privateCopy, storeRange, tryClaimRange } from "./ranges.js";
import { type Element, isTypedArray, type View, viewOf } from "./views.js";

const fill: ViewMethod = (view, native, args) => {
  const { length, target, lane } = view;
  lane[0] = args[0] as Element;
  const value = lane[0];
  const start = position(args[1], length, 0);
  // Converting an argument can shrink a private buffer.
  const count = Math.max(Math.min(position(args[2], length, length), view.length) - start, 0);
  if (tryClaimRange(view, start, count)) return native.call(target, value, start, start + count);
  const filled = new view.type(count);
  native.call(filled, value);
  storeRange(view, start, filled);
  return target;
};

const copyWithin: ViewMethod = (view, native, args) => {
  const { length, target } = view;
  const to = position(args[0], length, 0);
  const from = position(args[1], length, 0);
  const end = position(args[2], length, length);
  const count = Math.max(Math.min(end - from, Math.min(length, view.length) - Math.max(to, from)), 0);
  if (tryClaimRange(view, to, count)) return native.call(target, to, from, from + count);
  if (count > 0) storeRange(view, to, copyRange(view, from, count));
  return target;
};

const rearrange: ViewMethod = (view, native, args) => {
  if (tryClaimRange(view, 0, view.length)) return native.apply(view.target, args);
  const copy = copyRange(view, 0, view.length);
  native.apply(copy, args);
  storeRange(view, 0, copy);
  return view.target;
};

const set: ViewMethod = (view, native, args) => {
  const [source] = args;
  const start = toInteger(args[1]);
  // The native method throws for these, before it writes.
  if (start < 0 || source === undefined || source === null) return native.call(view.target, source, start);
  if (!isTypedArray(source)) return setFromList(view, source as ArrayLike<unknown>, start);
  const count = viewOf(source).length;
  if (start + count > view.length) throw outOfBounds();
  if (tryClaimRange(view, start, count)) return native.call(view.target, privateCopy(source), start);
  const converted = new view.type(count);
  native.call(converted, privateCopy(source));
  return storeRange(view, start, converted);
};

/** One element at a time, since reading or converting each may run code that looks at the array. */
function setFromList(view: View, source: ArrayLike<unknown>, start: number): void {
  const { length, target } = view;
  const count = Math.max(toInteger(source.length), 0);
  if (start + count > length) throw outOfBounds();
  for (let i = 0; i < count; i++) {
    tick();
    writeView(target, start + i, readElement(source, i));
  }
}

const outOfBounds = (): RangeError => new RangeError("offset is out of bounds");

export const mutators = new Map<PropertyKey, ViewMethod>([
  ["copyWithin", copyWithin],
  ["fill", fill],
  ["reverse", rearrange],
  ["set", set],
  ["sort", rearrange],
]);
