// DataView's getters and setters. The native method converts on the lane, and the bytes move through barriers.
import { toInteger, type ViewMethod } from "./arguments.js";
import { loadLane, storeLane } from "./barriers.js";
import { saveRange } from "./ranges.js";
import { lane, type View } from "./views.js";

const { getUint8, setUint8 } = DataView.prototype;

const outOfBounds = (): RangeError => new RangeError("Offset is outside the bounds of the DataView");

/** ECMAScript's ToIndex. */
function toIndex(value: unknown): number {
  const index = toInteger(value);
  if (index < 0 || index > Number.MAX_SAFE_INTEGER) throw outOfBounds();
  return index;
}

/** Throws what the native method would, for a detached buffer too. */
function checkBounds(view: View, index: number, size: number): void {
  getUint8.call(view.target, index + size - 1);
}

function getter(size: number): ViewMethod {
  return (view, native, args) => {
    if (view.region === undefined) return native.apply(view.target, args);
    const index = toIndex(args[0]);
    checkBounds(view, index, size);
    loadLane(view.region, view.offsetOf(index), size);
    return native.call(lane, 0, args[1]);
  };
}

function setter(size: number): ViewMethod {
  return (view, native, args) => {
    const index = toIndex(args[0]);
    native.call(lane, 0, args[1], args[2]);
    checkBounds(view, index, size);
    if (view.region !== undefined) return storeLane(view.region, view.offsetOf(index), size);
    saveRange(view, index, size);
    for (let i = 0; i < size; i++) setUint8.call(view.target, index + i, lane.getUint8(i));
  };
}

/** The transactional version of a method such as `getInt32`, if that is what the key names. */
export function dataViewMethod(key: PropertyKey): ViewMethod | undefined {
  const match = /^(get|set)(?:Int|Uint|Float|BigInt|BigUint)(8|16|32|64)$/.exec(String(key));
  return match === null ? undefined : (match[1] === "get" ? getter : setter)(Number(match[2]) / 8);
}
