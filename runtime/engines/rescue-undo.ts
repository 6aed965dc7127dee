// Plays a rescue log back. Doing that twice is the same as doing it once, so a survivor that dies halfway does no harm.
import { buffer, cells, words } from "../memory/heap.js";
import { Rescue } from "../memory/layout.js";
import { bufferNamed } from "./buffer-names.js";
import { Region } from "./region.js";
import {
  ELEMENT_TYPES,
  ENTRY_BYTES,
  entryAt,
  Form,
  formOf,
  Head,
  offsetIn,
  rescueLogOf,
  rowsOfRun,
  valueIn,
} from "./rescue-log.js";

function restoreInBuffer(entry: number, region: Region): void {
  const [head, value] = [words[entry], cells[valueIn(entry)]];
  const offset = offsetIn(entry);
  if (formOf(head) === Form.Masked) {
    region.write(offset, words[entry + 2], words[entry + 3]);
  } else if (formOf(head) === Form.Run) {
    const saved = new Uint8Array(buffer, entry * 4 - rowsOfRun(entry) * ENTRY_BYTES, value);
    new Uint8Array(region.buffer, offset, value).set(saved);
  } else {
    const Type = Reflect.get(globalThis, ELEMENT_TYPES[formOf(head)]) as Float64ArrayConstructor;
    new Type(region.buffer, offset, 1)[0] = value;
  }
}

/** Undoes the stores of the thread in a slot. Returns false, with some of them left, if it lacks one of the buffers. */
export function undoStores(index: number): boolean {
  const log = rescueLogOf(index);
  const regions: (Region | undefined)[] = [];
  const restore = (entry: number): boolean => {
    const head = words[entry];
    if (head & Head.InBuffer) {
      const named = bufferNamed(index, head & Head.NameMask);
      if (named === undefined) return false;
      restoreInBuffer(entry, (regions[head & Head.NameMask] ??= new Region(named)));
    } else if (head !== 0) {
      cells[head & ~Head.Kept] = cells[valueIn(entry)];
    }
    return true;
  };

  const kept: number[] = [];
  for (let row = words[log + Rescue.Length] - 1; row >= 0; row--) {
    const entry = entryAt(log, row);
    const head = words[entry];
    if (head & Head.Kept) kept.push(entry);
    else if (!restore(entry)) return false;
    if (head & Head.InBuffer && formOf(head) === Form.Run) row -= rowsOfRun(entry);
  }
  if (!kept.reverse().every(restore)) return false;
  Atomics.store(words, log + Rescue.Length, 0);
  return true;
}
