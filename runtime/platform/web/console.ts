// A browser's console shows objects that can be unfolded, so a call is frozen by copying them.
import type { Process, Snapshot } from "../platform.js";
import { isArrayBuffer, isDate, isMap, isSet } from "./brands.js";

/** As deep as the runtime has readied the arguments. */
const DEPTH = 5;

/** Undefined for what keeps its state out of sight, as an error or an element does. */
function blankLike(source: object): object | undefined {
  if (Array.isArray(source)) return [];
  if (isMap(source)) return new Map();
  if (isSet(source)) return new Set();
  return Object.prototype.toString.call(source) === "[object Object]" ? {} : undefined;
}

function copyOfBytes(source: ArrayBufferView): ArrayBufferView {
  const { buffer } = new Uint8Array(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  const type = Reflect.get(globalThis, Reflect.get(source, Symbol.toStringTag) as string) as typeof DataView;
  return new type(buffer);
}

function copyOf(value: unknown, depth: number, copies: Map<unknown, unknown>, snapshotOf: Snapshot): unknown {
  if (typeof value !== "object" || value === null || depth < 0) return value;
  if (copies.has(value)) return copies.get(value);
  if (isDate(value)) return new Date(value);
  if (isArrayBuffer(value)) return value.slice(0);
  if (ArrayBuffer.isView(value)) return copyOfBytes(value);
  const snapshot = snapshotOf(value, depth);
  if (snapshot !== undefined) return snapshot;
  const copy = blankLike(value);
  if (copy === undefined) return value;
  copies.set(value, copy);
  const inner = (held: unknown): unknown => copyOf(held, depth - 1, copies, snapshotOf);
  if (isMap(value)) Map.prototype.forEach.call(value, (one, key) => (copy as typeof value).set(inner(key), inner(one)));
  if (isSet(value)) Set.prototype.forEach.call(value, (one) => (copy as typeof value).add(inner(one)));
  for (const key of Reflect.ownKeys(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key) ?? {};
    Reflect.defineProperty(
      copy,
      key,
      "value" in descriptor ? { ...descriptor, value: inner(descriptor.value) } : descriptor,
    );
  }
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value) as object | null) as object;
}

export const freezeConsoleCall: Process["freezeConsoleCall"] = (method, args, _, snapshotOf) => {
  if (method === "assert" && args[0]) return undefined;
  const copies = new Map<unknown, unknown>();
  return [method, ...args.map((arg) => copyOf(arg, DEPTH, copies, snapshotOf))];
};
