// Reads and stores of the runtime's own, on a property that holds data. Through a Proxy they would run its traps, which
// may show another value than the one stored, or act on a write a second time. So where proxies cannot be told from other
// objects, these go by descriptors.
import { isProxy, knowsProxies } from "../host.js";

type Properties = Record<PropertyKey, unknown>;

export function peek(object: object, key: PropertyKey): unknown {
  if (knowsProxies || ArrayBuffer.isView(object)) return (object as Properties)[key];
  const own = Object.getOwnPropertyDescriptor(object, key);
  return own?.get === undefined ? own?.value : (object as Properties)[key];
}

export function poke(object: object, key: PropertyKey, value: unknown): void {
  if (knowsProxies || ArrayBuffer.isView(object)) return void Reflect.set(object, key, value);
  const own = Object.getOwnPropertyDescriptor(object, key);
  if (own === undefined)
    Reflect.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  else if (own.writable === undefined) Reflect.set(object, key, value);
  else if (own.writable) Reflect.defineProperty(object, key, { value });
}

/** Whether an array's methods will change just the elements that its length suggests. */
export const isPlainArray = (array: unknown[]): boolean =>
  knowsProxies ? !isProxy(array) : array.length === peek(array, "length");
