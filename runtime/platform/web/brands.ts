// The only proof of a brand is that one of its methods does not throw, and a throw takes microseconds. So an object is
// tried only if its prototypes make it a suspect.
import type { Brands } from "../platform.js";

export const knowsProxies: boolean = false;
export const isProxy: Brands["isProxy"] = () => false;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** An object of another realm is a suspect if it has the member. */
function brand<T>(type: abstract new (...args: never[]) => T, member: string): (value: unknown) => value is T {
  const { value: method, get } = Object.getOwnPropertyDescriptor(type.prototype, member) as PropertyDescriptor;
  const proof = (get ?? method) as (this: unknown) => unknown;
  return (value): value is T => {
    if (!isObject(value) || !(value instanceof type || (!(value instanceof Object) && member in value))) return false;
    try {
      proof.call(value);
      return true;
    } catch {
      return false;
    }
  };
}

export const isMap = brand<Map<unknown, unknown>>(Map, "has");
export const isSet = brand<Set<unknown>>(Set, "has");
export const isWeakMap = brand<WeakMap<object, unknown>>(WeakMap, "has");
export const isWeakSet = brand<WeakSet<object>>(WeakSet, "has");
export const isDate = brand(Date, "getTime");
export const isRegExp = brand(RegExp, "source");
export const isArrayBuffer = brand(ArrayBuffer, "byteLength");

// No method of either can be tried without an effect.
export const isPromise = (value: unknown): boolean => value instanceof Promise;
export const mayBeGenerator = isObject;
