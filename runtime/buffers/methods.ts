// Finds the transactional version of a method of typed arrays or of DataView.
import { tx } from "../descriptor.js";
import { type Callable, mark } from "../marks.js";
import type { ViewMethod } from "./arguments.js";
import { dataViewMethod } from "./data-views.js";
import { mutators } from "./mutators.js";
import { claimRange, spendOn } from "./ranges.js";
import { readers } from "./readers.js";
import { isTypedArray, viewOf } from "./views.js";

/** These never look at an element. */
const SHAPE_ONLY = new Set<PropertyKey>([
  "buffer",
  "byteLength",
  "byteOffset",
  "keys",
  "length",
  "subarray",
  Symbol.toStringTag,
]);
/** These read one element, or none yet. */
const BRIEF = new Set<PropertyKey>(["at", "entries", "values", Symbol.iterator]);

const asItIs: ViewMethod = (view, native, args) => native.apply(view.target, args);

/** Right for any method that touches only its receiver, such as one that is newer than this file. */
const onWholeView: ViewMethod = (view, native, args) => {
  claimRange(view, 0, view.length);
  return native.apply(view.target, args);
};

function typedArrayMethod(key: PropertyKey): ViewMethod {
  if (SHAPE_ONLY.has(key)) return asItIs;
  const reader = readers.get(key);
  if (reader === undefined) return mutators.get(key) ?? onWholeView;
  const brief = BRIEF.has(key);
  return (view, native, args) => {
    if (view.region !== undefined) return reader(view, native, args);
    if (!brief) spendOn(view.length);
    return native.apply(view.target, args);
  };
}

/** What to call in place of `native`, the built-in method of that key. Callbacks must have been checked already. */
export function viewMethod(key: PropertyKey, native: Callable): Callable {
  const ofDataView = dataViewMethod(key);
  const method = ofDataView ?? typedArrayMethod(key);
  return mark(function (this: unknown, ...args: unknown[]): unknown {
    // The native method has the right error for a receiver of the wrong kind.
    const applies = tx.depth !== 0 && ArrayBuffer.isView(this) && isTypedArray(this) === (ofDataView === undefined);
    return applies ? method(viewOf(this), native, args) : native.apply(this, args);
  });
}
