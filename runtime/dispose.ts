import { tx } from "./descriptor.js";
import { AtomicError, describe } from "./errors.js";
import { mark } from "./marks.js";
import { disposeShared } from "./objects/disposal.js";
import { isHandle } from "./objects/handles.js";
import { discard, isPacked } from "./threads/packing.js";
import { deferOutput } from "./transaction/output.js";

/**
 * This thread is done with the object: it may be reclaimed once nothing shared refers to it.
 * Also takes a result of `pack` that will never be unpacked.
 */
export function dispose(object: object): void {
  if (isHandle(object)) return disposeShared(object);
  if (isPacked(object)) return tx.depth === 0 ? discard(object) : deferOutput(() => discard(object));
  throw new AtomicError("BAD_ARGUMENT", `dispose() takes a shared object or a packed value, not ${describe(object)}.`);
}

mark(dispose);
