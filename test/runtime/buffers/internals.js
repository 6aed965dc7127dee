// The runtime before bundling, where the methods can be reached without the table of calls.
import * as $ from "../../../build/runtime/abi.js";
import { viewMethod } from "../../../build/runtime/buffers/index.js";

export * from "../../../build/runtime/buffers/index.js";
export { stats } from "../../../build/runtime/index.js";
export { record } from "../../../build/runtime/transaction/journal.js";
export const { readElement: read, writeView: write } = $;

let sites = 0;

/** Each at a new site, so that earlier fallbacks do not keep it off the fast path. */
export const atomically = (body) => $.atomically(1 + (sites++ % 4000), $.mark(body));

const typedArrayPrototype = Object.getPrototypeOf(Int8Array.prototype);

export const builtIn = (view, key) => (view instanceof DataView ? DataView.prototype : typedArrayPrototype)[key];
export const call = (view, key, ...args) => viewMethod(key, builtIn(view, key)).apply(view, args);

const ROLLBACK = new Error("rollback");

export function rolledBack(body) {
  try {
    atomically(() => {
      body();
      throw ROLLBACK;
    });
  } catch (error) {
    if (error !== ROLLBACK) throw error;
  }
}
