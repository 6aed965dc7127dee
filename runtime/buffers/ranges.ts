// Runs of elements, copied as bytes. Only inside a transaction.
import { active, Flag, tx } from "../descriptor.js";
import { preserveRun } from "../engines/buffer-logs.js";
import type { Region } from "../engines/region.js";
import { serial } from "../engines/serial.js";
import { tracing } from "../tracing.js";
import { engine, isSoftware } from "../transaction/current.js";
import { record, scopeStamp, whenSettled, wideEntries } from "../transaction/journal.js";
import { leaveInstrumentedCode, spend } from "../transaction/progress.js";
import { loadBits, logCopy, readsInPlace, requireInPlace, storeBits } from "./barriers.js";
import { isTypedArray, type TypedArray, type View, viewOf } from "./views.js";

/** A log takes eight times the bytes that it covers. A longer run than this is copied serially instead. */
const MOST_LOGGED_BYTES = 8 * 2 ** 20;
/** From here on, a serial attempt does better with one copy than with a log. */
const BLOCK_BYTES = 1024;

/** Native code gets through about this many elements in the time of one instrumented loop iteration. */
const ELEMENTS_PER_TICK = 16;

export function spendOn(elements: number): void {
  spend(Math.floor(elements / ELEMENTS_PER_TICK));
}

export function restoreBytes(buffer: ArrayBufferLike, offset: number, saved: Uint8Array): void {
  // A private buffer may have shrunk, or have been transferred.
  const count = Math.min(saved.length, buffer.byteLength - offset);
  if (count > 0) new Uint8Array(buffer, offset, count).set(saved.subarray(0, count));
}

/** The entry is on the buffer: a view that the transaction has made may well be of memory that it has not. */
function journalBytes(view: View, start: number, count: number): void {
  record(restoreBytes, view.buffer, view.offsetOf(start), view.bytes(start, count).slice());
}

/** Before a raw write to some elements of a private view. */
export function saveRange(view: View, start: number, count: number): void {
  spendOn(count);
  if (count > 0 && active()) journalBytes(view, start, count);
}

/** A copy of this many bytes costs about as much as one entry in the journal. */
const BYTES_PER_ENTRY = 256;
const FEWEST_ENTRIES = 16;

/** A count of stores from which a scope never gets to make a copy. */
const GIVEN_UP = -(2 ** 30);

/** A copy of a private view, which stands for every later store to it. */
class WholeCopy {
  readonly #view: View;
  readonly #before: Uint8Array;
  /** What the stores had made of the view when the copy stopped standing for more of them. */
  #after: Uint8Array | undefined;

  constructor(view: View) {
    this.#view = view;
    this.#before = view.bytes(0, view.length).slice();
  }

  readonly narrow = (): void => {
    const view = this.#view;
    // A buffer that has been transferred has no length, and nothing left to restore.
    this.#after = view.length === 0 ? this.#before : view.bytes(0, view.length).slice();
    view.savedIn = -1;
    view.stores = GIVEN_UP;
  };

  restore(): void {
    const [view, before, after] = [this.#view, this.#before, this.#after];
    wideEntries.delete(this.narrow);
    view.savedIn = -1;
    if (after === undefined) return restoreBytes(view.buffer, view.offsetOf(0), before);
    if (view.length === 0) return;
    const [bytes, size] = [view.bytes(0, view.length), view.elementSize];
    for (let at = 0; at < before.length; at++) {
      if (before[at] === after[at]) continue;
      const start = at - (at % size);
      for (let byte = start; byte < start + size; byte++) bytes[byte] = before[byte];
    }
  }
}

const restoreWhole = (_buffer: ArrayBufferLike, copy: WholeCopy): void => copy.restore();
const forgetCopies = (): void => wideEntries.clear();

/** Counts a store to a private view. Once a scope has made enough to pay for a copy, no more of them need logging. */
export function saveWholeIfBusy(view: View): void {
  if (view.countedIn !== scopeStamp()) [view.countedIn, view.stores] = [scopeStamp(), 0];
  if (++view.stores % FEWEST_ENTRIES !== 0 || !view.hasFixedLength) return;
  // An irrevocable body around this scope may go on to write to the view, for good.
  if (tx.flags & Flag.Irrevocable) return;
  const { length } = view;
  if (view.stores * BYTES_PER_ENTRY < length * view.elementSize) return;
  spendOn(length);
  const copy = new WholeCopy(view);
  record(restoreWhole, view.buffer, copy, undefined);
  whenSettled(forgetCopies);
  wideEntries.add(copy.narrow);
  view.savedIn = scopeStamp();
}

/** Before raw writes to some elements of any view. */
export function claimRange(view: View, start: number, count: number): void {
  if (view.region === undefined) return saveRange(view, start, count);
  requireInPlace();
  if (tx.depth !== 0) preserveRun(view.region, view.offsetOf(start), count * view.elementSize);
  journalBytes(view, start, count);
}

/** For an index that a shared view need not have. */
export function claimElement(target: ArrayBufferView, index: number): void {
  const view = viewOf(target);
  if (view.has(index)) claimRange(view, index, 1);
}

/** Claims the elements if raw writes are the best way to change them. If not, they must go through `storeRange`. */
export function tryClaimRange(view: View, start: number, count: number): boolean {
  const mostLogged = engine === serial ? BLOCK_BYTES : MOST_LOGGED_BYTES;
  const raw = view.region === undefined || count * view.elementSize > mostLogged;
  if (raw) claimRange(view, start, count);
  else spendOn(count);
  return raw;
}

/** Copies elements of a shared view, from `start`, over the whole of a private one of the same type. */
export function loadRange(view: View, start: number, into: View): void {
  const count = into.length;
  const bytes = into.bytes(0, count);
  if (bytes.length > MOST_LOGGED_BYTES) requireInPlace();
  spendOn(count);
  tracing.by?.copies(bytes.length);
  if (readsInPlace()) {
    bytes.set(view.bytes(start, count));
    if (readsInPlace()) return;
  }
  const offset = view.offsetOf(start);
  if (isSoftware(engine) && ((offset | bytes.byteOffset | bytes.length) & 3) === 0) {
    leaveInstrumentedCode();
    bytes.set(view.bytes(start, count));
    const copy = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
    if (logCopy(view.region as Region, offset, copy)) return;
  }
  for (let i = 0; i < bytes.length;) {
    const size = Math.min(4 - ((offset + i) & 3), bytes.length - i);
    const bits = loadBits(view.region as Region, offset + i, size);
    for (let shift = 0; shift < size * 8; shift += 8) bytes[i++] = bits >> shift;
  }
}

/** Copies the whole of a private array over elements of a shared view of the same type. */
export function storeRange(view: View, start: number, source: TypedArray): void {
  const bytes = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  const offset = view.offsetOf(start);
  for (let i = 0; i < bytes.length;) {
    const at = offset + i;
    const size = Math.min(4 - (at & 3), bytes.length - i);
    let bits = 0;
    for (let shift = 0; shift < size * 8; shift += 8) bits |= bytes[i++] << shift;
    storeBits(view.region as Region, at, size, bits);
  }
}

/** Some elements of a shared view, in a new private array of the built-in type. */
export function copyRange(view: View, start: number, count: number): TypedArray {
  const copy = new view.type(count);
  loadRange(view, start, viewOf(copy));
  return copy;
}

/** A private typed array or DataView with the class and the contents of a shared one. Any other is returned as it is. */
export function privateCopy<T extends ArrayBufferView>(target: T): T {
  const view = viewOf(target);
  if (view.region === undefined) return target;
  const { length } = view;
  const elements = tx.depth === 0 ? new view.type(view.bytes(0, length).slice().buffer) : copyRange(view, 0, length);
  const copy = isTypedArray(target) ? elements : new DataView(elements.buffer);
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(target) as object | null) as T;
}
