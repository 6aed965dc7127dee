// What the compiler would emit, written by hand.
import * as $ from "ts-atomic/abi";

export const PLACE = "src/a.ts:3:5";

export const atomically = (body) => $.atomically(1, $.mark(body));
export const call = (object, method, ...args) => $.callee(object[method], PLACE).call(object, ...args);
export const make = (constructor, ...args) => $.born(new ($.constructible(constructor, PLACE))(...args));
export const spread = (source) => [...$.iterable(source, PLACE)];
export const set = (object, key, value) => ($.write(object, key)[key] = value);
export const remove = (object, key) => delete $.remove(object, key)[key];

const UNDO = Symbol("undo");

/** Runs a transaction that fails at its end, and returns what its body returned. */
export function rolledBack(body) {
  let result;
  try {
    atomically(() => {
      result = body();
      throw UNDO;
    });
  } catch (error) {
    if (error !== UNDO) throw error;
  }
  return result;
}

/** Makes the runtime restart the transaction once, at the call of the function that `body` is given. */
export function restartedOnce(body) {
  let attempts = 0;
  const words = new Int32Array(new SharedArrayBuffer(4));
  // A raw write to shared memory needs the serial path, which no first attempt takes.
  const result = atomically(() => (attempts++, body(() => set(words, 0, 1))));
  if (attempts !== 2) throw new Error(`The transaction ran ${attempts} times`);
  return result;
}

/** Own keys in order, with their descriptors. */
export const shapeOf = (object) =>
  Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)]);

export const unsafeCall = { code: "UNSAFE_CALL" };

export function thrownBy(body) {
  try {
    body();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
